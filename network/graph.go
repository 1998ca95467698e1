// Package network holds the graphs that tsgpu solves on: Graph has undirected edges, and Digraph arcs with limits.
package network

import (
	"errors"
	"fmt"
	"math"
	"sync"
)

// Size limits. They keep every index, and twice every edge index, inside an int32.
const (
	MaxNodes = 1 << 28
	MaxEdges = 1 << 29
)

// ErrInvalid is wrapped by every error of this package.
var ErrInvalid = errors.New("invalid graph")

// Edge joins two nodes, numbered from 0. Its orientation only fixes the sign of
// a flow: positive runs From → To.
type Edge struct {
	From, To int
	Weight   float64
}

// Graph is an undirected graph with finite weights ≥ 0. Loops, parallel edges
// and several components are allowed, and edges keep the order they were given
// in. A Graph never changes, so goroutines may share it.
type Graph struct {
	nodes, edges int
	lattice      *Lattice

	listed   sync.Once // a lattice lists its edges only when someone asks
	from, to []int32
	weight   []float64
}

// FromEdges returns the graph of the edges, on nodes 0 to the largest one named.
func FromEdges(edges []Edge) (*Graph, error) {
	var b Builder
	for _, e := range edges {
		b.AddEdge(e.From, e.To, e.Weight)
	}
	return b.Build()
}

// FromColumns returns the graph whose edge i joins from[i] and to[i]. It keeps
// the slices, which must not change afterwards.
func FromColumns(nodes int, from, to []int32, weight []float64) (*Graph, error) {
	if len(to) != len(from) || len(weight) != len(from) {
		return nil, invalid("columns have lengths %d, %d and %d", len(from), len(to), len(weight))
	}
	if err := checkSize(nodes, len(from)); err != nil {
		return nil, err
	}
	for i, w := range weight {
		if uint32(from[i]) >= uint32(nodes) || uint32(to[i]) >= uint32(nodes) {
			return nil, invalid("edge %d joins %d and %d, but there are %d nodes", i, from[i], to[i], nodes)
		}
		if !validWeight(w) {
			return nil, invalid("edge %d has weight %g; weights must be finite and not negative", i, w)
		}
	}
	return &Graph{nodes: nodes, edges: len(from), from: from, to: to, weight: weight}, nil
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return g.nodes }

// Edges returns the number of edges.
func (g *Graph) Edges() int { return g.edges }

// Edge returns edge i, for 0 ≤ i < Edges().
func (g *Graph) Edge(i int) Edge {
	from, to, weight := g.Columns()
	return Edge{From: int(from[i]), To: int(to[i]), Weight: weight[i]}
}

// Columns returns the ends and weights of all edges. The slices are the
// graph's own and must not be changed.
func (g *Graph) Columns() (from, to []int32, weight []float64) {
	if g.lattice != nil {
		g.listed.Do(g.listLatticeEdges)
	}
	return g.from, g.to, g.weight
}

func validWeight(w float64) bool { return w >= 0 && w <= math.MaxFloat64 }

func checkSize(nodes, edges int) error {
	if nodes < 0 || nodes > MaxNodes {
		return invalid("%d nodes; the limit is %d", nodes, MaxNodes)
	}
	if edges > MaxEdges {
		return invalid("%d edges; the limit is %d", edges, MaxEdges)
	}
	return nil
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}
