// Package presolve shrinks a problem to connected, simple parts with positive
// weights, and maps their solutions back.
//
// There are three numberings: the user's; the base graph's, in which zero-weight
// edges are contracted, loops and the longer of parallel edges are gone, and
// nodes are in breadth-first order; and each part's.
package presolve

import (
	"slices"

	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
	"github.com/tsgpu/tsgpu/network"
)

// none stands for no node and no edge.
const none = -1

// Prepared is the work on a graph that no demand affects. It never changes, so
// goroutines may share it.
type Prepared struct {
	user      *network.Graph
	component []int32 // of each user node
	baseNode  []int32 // of each user node
	merged    []merge // a forest of zero-weight edges, parents first

	firstNode []int32 // component c has base nodes firstNode[c] to firstNode[c+1]−1
	base      edgeList
}

// merge records the zero-weight edge by which a user node joined its base node.
type merge struct{ node, edge int32 }

// Prepare builds the base graph of g in O(n + m).
func Prepare(g *network.Graph) *Prepared {
	p := &Prepared{user: g}
	contracted, leader := p.contract()
	s := newSweep(contracted)
	for v := range int32(g.Nodes()) {
		if s.number[v] == none && (leader == nil || leader[v] == v) {
			p.firstNode = append(p.firstNode, int32(s.nodes))
			s.visitComponent(v)
		}
	}
	p.firstNode = append(p.firstNode, int32(s.nodes))
	p.baseNode, p.component = s.number, make([]int32, g.Nodes())
	for c := 1; c < len(p.firstNode)-1; c++ {
		for _, v := range s.queue[p.firstNode[c]:p.firstNode[c+1]] {
			p.component[v] = int32(c)
		}
	}
	for v, l := range leader {
		p.baseNode[v], p.component[v] = p.baseNode[l], p.component[l]
	}
	p.base = s.simpleEdges()
	return p
}

// Components returns the component of each node, numbered from 0 in the order
// of their lowest nodes, and how many there are. The slice must not be changed.
func (p *Prepared) Components() (component []int32, count int) {
	return p.component, len(p.firstNode) - 1
}

// nodes returns the number of base nodes.
func (p *Prepared) nodes() int32 { return p.firstNode[len(p.firstNode)-1] }

// contract moves each end of each edge to its leader, the lowest node at distance
// zero from it. The leaders are nil if no weight is zero.
func (p *Prepared) contract() (contracted *network.Graph, leader []int32) {
	from, to, weight := p.user.Columns()
	var zeros, zeroFrom, zeroTo []int32
	for e, w := range weight {
		if w == 0 {
			zeros, zeroFrom, zeroTo = append(zeros, int32(e)), append(zeroFrom, from[e]), append(zeroTo, to[e])
		}
	}
	if zeros == nil {
		return p.user, nil
	}
	leader = p.findLeaders(graphOf(p.user.Nodes(), zeroFrom, zeroTo, make([]float64, len(zeros))), zeros)
	from, to = slices.Clone(from), slices.Clone(to)
	for e := range from {
		from[e], to[e] = leader[from[e]], leader[to[e]]
	}
	return graphOf(len(leader), from, to, weight), leader
}

// findLeaders spans the components of the graph of zero-weight edges, whose
// numbers in the user's graph are given.
func (p *Prepared) findLeaders(zeros *network.Graph, userEdge []int32) []int32 {
	arcs, leader := adjacency.Of(zeros), filled[int32](zeros.Nodes(), none)
	for first := range int32(len(leader)) {
		if leader[first] != none {
			continue
		}
		leader[first] = first
		for u, next := first, len(p.merged); ; u, next = p.merged[next].node, next+1 {
			for _, arc := range arcs.At(u) {
				if leader[arc.Node] == none {
					leader[arc.Node] = first
					p.merged = append(p.merged, merge{arc.Node, userEdge[arc.Edge]})
				}
			}
			if next == len(p.merged) {
				break
			}
		}
	}
	return leader
}

// graphOf wraps columns derived from a valid graph, about which there can be no error.
func graphOf(nodes int, from, to []int32, weight []float64) *network.Graph {
	g, _ := network.FromColumns(nodes, from, to, weight)
	return g
}

func filled[T any](n int, value T) []T {
	s := make([]T, n)
	for i := range s {
		s[i] = value
	}
	return s
}
