package simplex

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
	"github.com/tsgpu/tsgpu/internal/graph/dijkstra"
	"github.com/tsgpu/tsgpu/internal/graph/forest"
)

// buildBasis builds the first basis.
func (s *solver) buildBasis(ctx context.Context, start *Start) {
	from, to, weight := s.graph.Columns()
	for e, w := range weight {
		s.edges[e] = edge{from[e], to[e], w * s.scale}
	}
	g := grower{solver: s, arcs: adjacency.Of(s.graph), guess: start.Potential}
	if start.Flow != nil {
		g.flow = slices.Clone(start.Flow)
		_ = forest.CancelCycles(ctx, s.graph, g.flow) // optimize reports the cancellation
	}
	g.grow()
	s.renumber(s.firstPreorder(g.order))
	s.computeFlows()
	s.computePotentials()
}

// grower grows a spanning tree from the root. It takes in the edges that carry
// flow whenever it meets them, and otherwise runs Dijkstra's algorithm on the
// slacks of the guessed potentials.
type grower struct {
	*solver
	arcs        *adjacency.List
	flow, guess []float64
	order       []int32 // parents first
	search      *dijkstra.Search
}

func (g *grower) grow() {
	root := int32(0)
	for v, d := range g.demand {
		g.potential[v] = math.Inf(1)
		if math.Abs(d) > math.Abs(g.demand[root]) {
			root = int32(v)
		}
	}
	distance := g.potential // −1 once a node is in the tree
	g.order, g.search = g.next[:0], dijkstra.Over(distance)
	g.nodes[root].parent, distance[root] = none, 0
	for v, ok := root, true; ok; v, ok = g.search.Next() {
		if distance[v] >= 0 {
			g.absorb(v, distance)
		}
	}
}

// absorb adds v and all that flow ties to it.
func (g *grower) absorb(v int32, distance []float64) {
	head, base := len(g.order), distance[v]
	g.order, distance[v] = append(g.order, v), -1
	for i := head; g.flow != nil && i < len(g.order); i++ {
		u := g.order[i]
		for _, arc := range g.arcs.At(u) {
			if distance[arc.Node] >= 0 && g.flow[arc.Edge] != 0 {
				g.order, distance[arc.Node] = append(g.order, arc.Node), -1
				g.nodes[arc.Node].parent, g.parentEdge[arc.Node] = u, arc.Edge
			}
		}
	}
	for _, u := range g.order[head:] {
		for _, arc := range g.arcs.At(u) {
			if distance[arc.Node] <= base {
				continue
			}
			slack := g.edges[arc.Edge].weight
			if g.guess != nil {
				slack -= (g.guess[arc.Node] - g.guess[u]) * g.scale
			}
			through := base
			if slack > 0 {
				through = min(base+slack, math.MaxFloat64)
			}
			if g.search.Offer(arc.Node, through) {
				g.nodes[arc.Node].parent, g.parentEdge[arc.Node] = u, arc.Edge
			}
		}
	}
}
