// Package shortest solves by shortest paths the problems whose demand sits at few nodes,
// or has one source or one sink.
package shortest

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
	"github.com/tsgpu/tsgpu/internal/graph/dijkstra"
	"github.com/tsgpu/tsgpu/network"
)

// none stands for no node and no edge.
const none = -1

// pollArcs is how many arcs are scanned between looks at the context: a few milliseconds.
const pollArcs = 1 << 16

// searcher grows trees of shortest paths on one graph, again and again.
type searcher struct {
	*dijkstra.Search
	graph  *network.Graph
	arcs   *adjacency.List
	length []float64 // of each arc
	order  []int32   // the settled nodes, by rising label
}

func newSearcher(g *network.Graph) *searcher {
	_, _, weight := g.Columns()
	arcs := adjacency.Of(g)
	return &searcher{dijkstra.New(g.Nodes()), g, arcs, arcs.Spread(weight), make([]int32, 0, g.Nodes())}
}

// noArrivals returns the arrival edges of a search that has reached nothing.
func (s *searcher) noArrivals() []int32 { return slices.Repeat([]int32{none}, s.graph.Nodes()) }

// from is a new searcher's search from one node.
func (s *searcher) from(ctx context.Context, v int32, enough func(int32) bool) (arrival []int32, err error) {
	s.Offer(v, 0)
	arrival = s.noArrivals()
	return arrival, s.run(ctx, arrival, enough)
}

// run settles all the nodes that it can, or those up to the first that is enough, if that is not nil.
// It notes the edge by which it reaches each. Sums stop at math.MaxFloat64.
func (s *searcher) run(ctx context.Context, arrival []int32, enough func(int32) bool) error {
	s.order = s.order[:0]
	scanned := pollArcs
	for u, ok := s.Next(); ok; u, ok = s.Next() {
		s.order = append(s.order, u)
		arcs, base := s.arcs.At(u), s.Label[u]
		for k, length := range s.length[s.arcs.Start[u]:][:len(arcs)] {
			through := base + length
			if through > math.MaxFloat64 {
				through = math.MaxFloat64
			}
			if s.Offer(arcs[k].Node, through) {
				arrival[arcs[k].Node] = arcs[k].Edge
			}
		}
		if scanned += len(arcs); scanned > pollArcs {
			if scanned = 0; ctx.Err() != nil {
				return ctx.Err()
			}
		}
		if enough != nil && enough(u) {
			break
		}
	}
	return nil
}

// labels returns the labels times sign. Cutting them down to a ceiling keeps them
// feasible, and small where they do not matter.
func (s *searcher) labels(sign, ceiling float64) []float64 {
	labels := make([]float64, s.graph.Nodes())
	for v := range labels {
		labels[v] = sign*min(s.Label[v], ceiling) + 0 // adding 0 turns −0 into 0
	}
	return labels
}

// across returns the end of edge e that is not v, and 1 if e runs from v to there, else −1.
func (s *searcher) across(e, v int32) (other int32, sign float64) {
	from, to, _ := s.graph.Columns()
	if from[e] == v {
		return to[e], 1
	}
	return from[e], -1
}
