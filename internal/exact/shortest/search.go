// Package shortest solves by shortest paths the problems whose demand sits at few nodes,
// or has one source or one sink.
package shortest

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/radix"
	"github.com/tsgpu/tsgpu/network"
)

// none stands for no node and no edge.
const none = -1

// pollArcs is how many arcs are scanned between looks at the context: a few milliseconds.
const pollArcs = 1 << 16

// searcher runs Dijkstra's algorithm on one graph, again and again. A search
// waits on memory, so all it reads of a node, or of an arc, lies side by side.
type searcher struct {
	graph *network.Graph
	nodes []node // and one more, to end the arcs
	arcs  []arc
	queue radix.Queue
	order []int32 // the settled nodes, by rising label
}

type node struct {
	label           float64
	firstArc        int32
	wanted, settled bool
}

type arc struct {
	node, edge int32
	weight     float64
}

func newSearcher(g *network.Graph) *searcher {
	from, to, weight := g.Columns()
	nodes, arcs := make([]node, g.Nodes()+1), make([]arc, 2*g.Edges())
	for e, u := range from {
		nodes[u].firstArc++
		nodes[to[e]].firstArc++
	}
	for v := range g.Nodes() {
		nodes[v+1].firstArc += nodes[v].firstArc
	}
	for e, u := range slices.Backward(from) {
		v := to[e]
		nodes[u].firstArc--
		arcs[nodes[u].firstArc] = arc{v, int32(e), weight[e]}
		nodes[v].firstArc--
		arcs[nodes[v].firstArc] = arc{u, int32(e), weight[e]}
	}
	return &searcher{graph: g, nodes: nodes, arcs: arcs, order: make([]int32, 0, g.Nodes())}
}

// reset forgets the last search.
func (s *searcher) reset() {
	s.queue.Reset()
	s.order = s.order[:0]
	for v := range s.nodes {
		s.nodes[v].label, s.nodes[v].settled = math.Inf(1), false
	}
}

// seed starts the search at v, with the given label.
func (s *searcher) seed(v int32, label float64) {
	s.nodes[v].label = label
	s.queue.Push(label, v)
}

// noArrivals returns the arrival edges of a search that has reached nothing.
func (s *searcher) noArrivals() []int32 { return slices.Repeat([]int32{none}, s.graph.Nodes()) }

// from searches from one node, until it has settled so many wanted ones.
func (s *searcher) from(ctx context.Context, v int32, wanted int) (arrival []int32, err error) {
	s.reset()
	s.seed(v, 0)
	arrival = s.noArrivals()
	return arrival, s.run(ctx, arrival, wanted)
}

// run settles nodes until it has met so many wanted ones, or all that it can. It
// notes the edge by which it reaches each.
func (s *searcher) run(ctx context.Context, arrival []int32, wanted int) error {
	for scanned := pollArcs; wanted > 0; {
		u, ok := s.queue.Pop()
		if !ok {
			break
		}
		if s.nodes[u].settled {
			continue
		}
		if s.nodes[u].wanted {
			wanted--
		}
		if scanned += s.settle(u, arrival); scanned > pollArcs {
			if scanned = 0; ctx.Err() != nil {
				return ctx.Err()
			}
		}
	}
	return nil
}

func (s *searcher) arcsOf(v int32) []arc { return s.arcs[s.nodes[v].firstArc:s.nodes[v+1].firstArc] }

// settle relaxes the arcs of u, and returns how many there are.
func (s *searcher) settle(u int32, arrival []int32) int {
	nodes := s.nodes
	nodes[u].settled, s.order = true, append(s.order, u)
	arcs, base := s.arcsOf(u), nodes[u].label
	for _, arc := range arcs {
		through := base + arc.weight
		if through > math.MaxFloat64 {
			through = math.MaxFloat64
		}
		if next := &nodes[arc.node]; through < next.label {
			next.label, arrival[arc.node] = through, arc.edge
			s.queue.Push(through, arc.node)
		}
	}
	return len(arcs)
}

// labels returns the labels times sign. Cutting them down to a ceiling keeps them
// feasible, and small where they do not matter.
func (s *searcher) labels(sign, ceiling float64) []float64 {
	labels := make([]float64, s.graph.Nodes())
	for v := range labels {
		labels[v] = sign*min(s.nodes[v].label, ceiling) + 0 // adding 0 turns −0 into 0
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
