package simplex

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/graph/convex"
)

// ErrInfeasible means that no flow within the limits routes the demand.
var ErrInfeasible = errors.New("no flow routes the demand")

// SolveBounded returns an optimal flow and potentials that prove it up to rounding. The edges whose flow
// is at no kink form a forest, so the flow is whole if the demand and the limits are. The graph need not be
// connected, but must have no cycle of negative cost and no limit.
//
// What the start leaves of the demand goes on artificial edges, to a root outside the graph. Their prices
// hold the potentials near the start's, as in the boxstep method (Marsten, Hogan and Blankenship, 1975),
// and a penalty on them grows until they are empty (Grigoriadis, 1986). The start is not changed.
//
// The budget is as in Start. With an error it returns the point that it has reached, whose flow keeps its
// limits, and whether that routes the demand.
func SolveBounded(
	ctx context.Context, p *convex.Problem, start convex.Point, budget int64,
) (at convex.Point, routed bool, err error) {
	s := newBounded(p, start, budget)
	if err := s.buildBasis(ctx, start.Flow != nil); err != nil {
		return start, false, err
	}
	err = s.optimize(ctx)
	s.moveAnchors()
	for e, f := range s.flow {
		s.flow[e] = f + 0 // no −0
	}
	if !slices.ContainsFunc(p.Price, func(c convex.Price) bool { return c.Ahead != 0 || c.Back != 0 }) {
		clear(s.anchor) // the artificial prices had no cost to take their scale from, and would drown other parts'
	}
	return convex.Point{Flow: s.flow, Potential: s.anchor}, s.feasible(), err
}

const (
	// penaltyGrowth is the factor by which the penalty rises. It is whole, to keep whole potentials whole.
	penaltyGrowth = 4
	// mostRepairs is how often a basis whose flows have drifted past their limits is built anew.
	mostRepairs = 8
)

// errCheap means that artificial edges are so cheap that flow would pour through them.
var errCheap = errors.New("the penalty is too low")

// optimize pivots until a freshly computed basis has no violated edge and no artificial flow.
func (s *bounded) optimize(ctx context.Context) error {
	for repairs, growth, atRaise := 0, float64(penaltyGrowth), int64(-1); ; {
		before := s.pivots
		err := s.pivotAWhile(ctx, len(s.edges), s.chooseEdge, s.pivot)
		switch {
		case err != nil && !errors.Is(err, errCheap):
			s.computeFlows()
			return err
		case s.penalty < s.greatestPenalty && (err != nil || s.unscanned == 0 && s.wanting()):
			if growth *= growth; s.pivots != atRaise {
				growth = penaltyGrowth
			}
			s.penalty, atRaise = min(growth*s.penalty, s.greatestPenalty), s.pivots
			s.computePotentials()
		case s.unscanned > 0:
			s.renumber(s.preorder())
		case s.pivots != before && !s.whole:
			s.computePotentials()
		case !s.computeFlows() && repairs < mostRepairs:
			repairs++
			s.moveAnchors()
			s.setAnchors(s.anchor)
			_ = s.buildBasis(context.WithoutCancel(ctx), true)
		case s.wanting() && s.penalty < s.greatestPenalty:
		case !s.feasible():
			return ErrInfeasible
		default:
			return nil
		}
	}
}

// moveAnchors moves the anchors to the potentials, which are then in the caller's numbering.
func (s *bounded) moveAnchors() {
	for v := 1; v < len(s.nodes); v++ {
		s.anchor[s.name[v]] = s.potential[v] - s.potential[0]
	}
}

// artificialFlows returns the totals that the artificial edges carry to the root and from it.
func (s *bounded) artificialFlows() (excess, deficit float64) {
	for v := s.next[0]; v != 0; v = s.next[s.last[v]] {
		if at := s.nodes[v]; math.IsInf(at.up, 1) {
			excess += s.down[v]
		} else {
			deficit += at.up
		}
	}
	return excess, deficit
}

// wanting reports whether a higher penalty could move more than rounding.
func (s *bounded) wanting() bool { return min(s.artificialFlows()) > s.dust }

// feasible reports whether the flows as last computed route the demand, but for rounding.
func (s *bounded) feasible() bool {
	excess, deficit := s.artificialFlows()
	return min(excess, deficit) <= s.dust && s.clamped <= s.dust
}
