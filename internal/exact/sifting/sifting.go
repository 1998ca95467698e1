// Package sifting picks the edges of a dense graph that are worth solving on. An optimal flow uses fewer
// edges than there are nodes, so a few at each node are solved on, the potentials price all the others, and those
// that they violate join in (Bixby, Gregory, Lustig, Marsten and Shanno, 1992).
package sifting

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/parallel"
	"github.com/tsgpu/tsgpu/internal/base/unionfind"
	"github.com/tsgpu/tsgpu/network"
)

const (
	// listLength is the number of edges that each node adds in a round.
	listLength = 6
	// keptSlack is the slack, in spans of the lists at its ends, up to which an idle edge stays in the core.
	keptSlack = 2
	// Where over crowded of the nodes are on no neighbour's list, as with weights of low rank, a core of the best
	// edges would gain a few nodes a round. The first pass then samples firstSample edges a node, if that is
	// one in leastStride or fewer, and each later pass refinement times as many.
	crowded, firstSample, leastStride, refinement = 0.5, 10, 16, 3
	// mostThreads is enough for a pass that is bound by memory, and each needs its own lists.
	mostThreads = 8
	chunkEdges  = 1 << 16
)

// Sieve holds a core of a graph's edges, which has the graph's nodes and its components.
type Sieve struct {
	graph  *network.Graph
	lists  []shortlists // one for each thread; the first has the result
	stride int          // the last pass read one in so many edges
	core   []int32      // ascending
	forest []int32      // spans the graph
}

// New returns a sieve with an empty core.
func New(g *network.Graph, threads int) *Sieve {
	return &Sieve{graph: g, lists: make([]shortlists, min(threads, mostThreads))}
}

// Price finds the edges of least slack at each node, in O(m). It returns the factor by which the potentials must be
// divided to be feasible up to rounding, and the share of the nodes at a violated edge. The factor is +Inf
// if it has not read every edge.
func (s *Sieve) Price(ctx context.Context, potential []float64) (stretch, violated float64) {
	first, degree := s.stride == 0, 2*s.graph.Edges()/s.graph.Nodes()
	s.stride = max(1, s.stride/refinement)
	s.pass(ctx, potential)
	if first && degree >= leastStride*firstSample && s.shunned() > crowded {
		s.stride = degree / firstSample
		s.pass(ctx, potential)
	}
	all := &s.lists[0]
	for v := range all.bar {
		if all.keys[v*listLength] < keyOf(0, 0) {
			violated++
		}
	}
	if stretch = all.stretch; s.stride > 1 || ctx.Err() != nil {
		stretch = math.Inf(1)
	}
	return stretch, violated / float64(len(all.bar))
}

func (s *Sieve) pass(ctx context.Context, potential []float64) {
	for at := range s.lists {
		s.lists[at].reset(s.graph.Nodes())
	}
	edges := s.graph.Edges()
	parallel.Each(len(s.lists), (edges+chunkEdges-1)/chunkEdges, func(worker, chunk int) {
		if ctx.Err() == nil {
			s.lists[worker].scan(s.graph, potential, chunk*chunkEdges, min(edges, (chunk+1)*chunkEdges), s.stride)
		}
	})
	all := &s.lists[0]
	for _, other := range s.lists[1:] {
		all.stretch = max(all.stretch, other.stretch)
		for at, key := range other.keys {
			if v := int32(at / listLength); key < all.bar[v] {
				all.insert(v, key)
			}
		}
	}
}

// shunned returns the share of the nodes that no neighbour has listed.
func (s *Sieve) shunned() float64 {
	from, to, _ := s.graph.Columns()
	all, shunned := &s.lists[0], s.graph.Nodes()
	listed := make([]bool, shunned)
	for at, key := range all.keys {
		if key == noKey {
			continue
		}
		if other := from[edgeOf(key)] ^ to[edgeOf(key)] ^ int32(at/listLength); !listed[other] {
			listed[other], shunned = true, shunned-1
		}
	}
	return float64(shunned) / float64(len(listed))
}

// Renew makes a core of the edges that Price last found, of those that carry flow, and of the old core's that
// are nearly as tight. It returns the core, and the flow on it.
func (s *Sieve) Renew(flow, potential []float64) (*network.Graph, []float64, error) {
	from, to, weight := s.graph.Columns()
	all := &s.lists[0]
	span := func(v int32) float64 {
		if all.bar[v] == noKey {
			return math.Inf(1)
		}
		e := edgeOf(all.bar[v])
		return math.Abs(weight[e] - math.Abs(potential[from[e]]-potential[to[e]]))
	}
	first := s.core == nil
	core := slices.DeleteFunc(s.core, func(e int32) bool {
		slack := weight[e] - math.Abs(potential[from[e]]-potential[to[e]])
		return flow[e] == 0 && slack > keptSlack*max(span(from[e]), span(to[e]))
	})
	for e := 0; first && e < len(flow); e++ {
		if flow[e] != 0 {
			core = append(core, int32(e))
		}
	}
	for _, key := range all.keys {
		if key != noKey {
			core = append(core, edgeOf(key))
		}
	}
	s.core = s.connected(core)
	slices.Sort(s.core)
	s.core = slices.Compact(s.core)
	g, err := network.FromColumns(s.graph.Nodes(), pick(from, s.core), pick(to, s.core), pick(weight, s.core))
	return g, pick(flow, s.core), err
}

// connected adds edges to a core until it has the graph's components. Only the first time reads the graph.
func (s *Sieve) connected(core []int32) []int32 {
	from, to, _ := s.graph.Columns()
	sets, first := unionfind.New(s.graph.Nodes()), s.forest == nil
	joined := make([]int32, 0, s.graph.Nodes())
	for _, e := range core {
		if sets.Join(from[e], to[e]) {
			joined = append(joined, e)
		}
	}
	bridge := func(e int32) {
		if sets.Join(from[e], to[e]) {
			core, joined = append(core, e), append(joined, e)
		}
	}
	for _, e := range s.forest {
		bridge(e)
	}
	for e := 0; first && e < len(from) && len(joined) < s.graph.Nodes()-1; e++ {
		bridge(int32(e))
	}
	s.forest = joined
	return core
}

// Spread writes a flow on the core into one on the whole graph, which must be 0 elsewhere.
func (s *Sieve) Spread(flow, onCore []float64) {
	for at, e := range s.core {
		flow[e] = onCore[at]
	}
}

func pick[T any](values []T, edges []int32) []T {
	picked := make([]T, len(edges))
	for at, e := range edges {
		picked[at] = values[e]
	}
	return picked
}
