// Package simplex finds exact optima by the primal network simplex method. Solve is for edges with no
// limits, Growing for arcs found along the way, and SolveBounded for edges with limits. They share the
// tree and its upkeep, and differ in what an edge's flow may do.
//
// In an undirected graph every spanning tree is a feasible basis, so there is no
// first phase, any flow or potentials can suggest a start, and there is a feasible
// flow to return at every moment.
//
// From cold the time grows about as n²: it is the quickest solver up to a few
// thousand nodes, and on weights spread over many decades. From a booster's answer
// at a gap of 1e-3 it takes about a microsecond a node. The optimum for another
// demand is a poor start on a large graph, even if only 1% of it differs: boost
// from there first.
package simplex

import (
	"context"
	"errors"
	"math"

	"github.com/tsgpu/tsgpu/network"
)

// ErrUnfinished means that a solve used up its budget, or the range of float64.
var ErrUnfinished = errors.New("the simplex method stopped short of the optimum")

// Start steers a solve. Every field is optional.
type Start struct {
	// Flow and Potential are a guess at the answer. Neither need be feasible.
	// They are not changed.
	Flow, Potential []float64
	// Budget caps the work of pivoting, counted in nodes and edges visited (two to
	// five nanoseconds each). 0 means no cap.
	Budget int64
}

// Solve returns an optimal flow, supported on a forest and whole if the demand
// is, and potentials that prove it up to rounding. The graph must be connected,
// with positive weights. The node of largest demand has potential 0, and absorbs
// what the demand lacks of summing to zero. The start may be nil.
//
// With the context's error or ErrUnfinished it still returns such a flow, only not
// optimal, and potentials that need not be feasible.
func Solve(
	ctx context.Context, g *network.Graph, demand []float64, start *Start,
) (flow, potential []float64, err error) {
	if g.Edges() == 0 {
		return nil, make([]float64, g.Nodes()), nil
	}
	if start == nil {
		start = &Start{}
	}
	s := newSolver(g, demand)
	s.budget = start.Budget
	s.buildBasis(ctx, start)
	err = s.optimize(ctx)
	flow, potential = s.answer()
	return flow, potential, err
}

const (
	// pollWork is the work between looks at the context: a few milliseconds.
	pollWork = 1 << 19
	// renumberWork is the work, per node and edge, after which the tree is laid
	// out afresh. Doing so costs about ten such units.
	renumberWork = 100
	// pivotLimit is the most pivots per node and edge. Real inputs take under five;
	// the limit only makes sure that rounding cannot keep a solve going for ever.
	pivotLimit = 1000
)

// optimize pivots until a freshly computed basis has no violated edge.
func (s *solver) optimize(ctx context.Context) error {
	if overflows(s.demand) {
		return ErrUnfinished
	}
	for {
		before := s.pivots
		err := s.pivotAWhile(ctx, len(s.edges), s.chooseEdge, func(e int32) error { s.pivot(e); return nil })
		if s.pivots == before {
			return err
		}
		s.renumber(s.preorder())
		s.computeFlows()
		s.computePotentials()
		if err != nil {
			return err
		}
	}
}

// overflows reports whether the total supply, and so perhaps a flow, is beyond float64.
func overflows(demand []float64) bool {
	var supply float64
	for _, d := range demand {
		supply += math.Abs(d) / 2
	}
	return math.IsInf(supply, 0) || math.IsNaN(supply)
}

// pivotAWhile pivots until no edge is violated, or the basis has changed and is due to be refreshed.
func (t *tree) pivotAWhile(ctx context.Context, edges int, choose func() int32, pivot func(int32) error) error {
	size := int64(len(t.nodes) + edges)
	due, before := t.work+renumberWork*size+pollWork, t.pivots
	t.unscanned = edges
	for poll := t.work; t.work < due || t.pivots == before; {
		if t.work >= poll {
			if poll = t.work + pollWork; ctx.Err() != nil {
				return ctx.Err()
			}
		}
		e := choose()
		if e == none {
			break
		}
		if t.budget > 0 && t.work >= t.budget || t.pivots > pivotLimit*size {
			return ErrUnfinished
		}
		if err := pivot(e); err != nil {
			return err
		}
	}
	return nil
}

// answer returns the basis in the caller's numbering and units.
func (s *solver) answer() (flow, potential []float64) {
	flow, potential = make([]float64, len(s.edges)), make([]float64, len(s.nodes))
	for v := 1; v < len(s.nodes); v++ {
		e, up := s.parentEdge[v], s.exactFlow[v].Value()
		if s.edges[e].from != int32(v) {
			up = 0 - up
		}
		flow[e] = up
		potential[s.name[v]] = max(-math.MaxFloat64, min(s.potential[v]/s.scale, math.MaxFloat64))
	}
	return flow, potential
}
