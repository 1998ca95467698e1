// Package bounded is the primal network simplex method for edges with limits.
//
// What a start leaves of the demand goes on artificial edges, to a root outside the graph. Their
// prices hold the potentials near the start's, as in the boxstep method (Marsten, Hogan and
// Blankenship, 1975), and a penalty on them grows until they are empty (Grigoriadis, 1986).
package bounded

import (
	"context"
	"errors"
	"math"

	"github.com/tsgpu/tsgpu/internal/graph/convex"
)

var (
	// ErrInfeasible means that no penalty empties the artificial edges.
	ErrInfeasible = errors.New("no flow routes the demand")
	// ErrUnfinished means that a solve used up its budget.
	ErrUnfinished = errors.New("the simplex method stopped short of the optimum")
)

// Solve returns an optimal flow and potentials that prove it up to rounding. The edges whose flow is at
// no kink form a forest, so the flow is whole if the demand and the limits are. There must be no cycle
// of negative cost and no limit.
//
// The start is not changed. A positive budget caps the work, counted in nodes and edges visited (two to
// five nanoseconds each). With an error it returns the point that it has reached, whose flow keeps its
// limits, and whether that routes the demand.
func Solve(
	ctx context.Context, p *convex.Problem, start convex.Point, budget int64,
) (at convex.Point, routed bool, err error) {
	s := newSolver(p, start)
	s.budget = budget
	err = s.optimize(ctx)
	s.potentials()
	for e, f := range s.flow {
		s.flow[e] = f + 0 // no −0
	}
	return convex.Point{Flow: s.flow, Potential: s.anchor}, s.feasible(), err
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
	// mostRepairs is how often a basis whose flows have drifted past their limits is built anew.
	mostRepairs = 8
)

// optimize pivots until a freshly computed basis has no violated edge and no artificial flow.
func (s *solver) optimize(ctx context.Context) error {
	for repairs, growth, atRaise := 0, float64(penaltyGrowth), int64(-1); ; {
		before := s.pivots
		err := s.pivotAWhile(ctx)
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
			s.renumber()
		case s.pivots != before && !s.whole:
			s.computePotentials()
		case s.pushFreeEdges(ctx):
		case !s.computeFlows() && repairs < mostRepairs:
			repairs++
			s.potentials()
			s.setAnchors(s.anchor)
			s.buildBasis(true)
		case s.wanting() && s.penalty < s.greatestPenalty:
		case !s.feasible():
			return ErrInfeasible
		default:
			return nil
		}
	}
}

// penaltyGrowth is the factor by which the penalty rises.
const penaltyGrowth = 4

// errCheap means that artificial edges are so cheap that flow would pour through them.
var errCheap = errors.New("the penalty is too low")

// pivotAWhile pivots until no edge is violated, or the basis has changed and is due to be refreshed.
func (s *solver) pivotAWhile(ctx context.Context) error {
	size := int64(len(s.nodes) + len(s.edges))
	due, before := s.work+renumberWork*size+pollWork, s.pivots
	s.restartPricing()
	for poll := s.work; s.work < due || s.pivots == before; {
		if s.work >= poll {
			if poll = s.work + pollWork; ctx.Err() != nil {
				return ctx.Err()
			}
		}
		e := s.chooseEdge()
		if e == none {
			break
		}
		if s.budget > 0 && s.work >= s.budget || s.pivots > pivotLimit*size {
			return ErrUnfinished
		}
		if err := s.pivot(e); err != nil {
			return err
		}
	}
	return nil
}

// pushFreeEdges brings each edge that is outside the tree and between two kinks to a kink, or into the
// tree, and reports whether there was one. At the optimum that costs nothing.
func (s *solver) pushFreeEdges(ctx context.Context) bool {
	pushed := len(s.free) > 0
	for ; len(s.free) > 0 && ctx.Err() == nil; s.free = s.free[1:] {
		if e := s.free[0]; s.edges[e].below == s.edges[e].above {
			low, high, _ := s.Price[e].Piece(s.flow[e] > 0)
			c := s.trace(e, high-s.flow[e] < s.flow[e]-low)
			s.exchange(c, s.gain(c))
		}
	}
	return pushed
}

// potentials moves the anchors to the potentials, which are then in the caller's numbering.
func (s *solver) potentials() {
	for v := 1; v < len(s.nodes); v++ {
		s.anchor[s.name[v]] = s.potential[v] - s.potential[0]
	}
}

// artificialFlows returns the totals that the artificial edges carry to the root and from it.
func (s *solver) artificialFlows() (excess, deficit float64) {
	for v := s.next[0]; v != 0; v = s.next[s.last[v]] {
		if at := s.nodes[v]; math.IsInf(at.up, 1) {
			excess += at.down
		} else {
			deficit += at.up
		}
	}
	return excess, deficit
}

// wanting reports whether a higher penalty could move more than rounding.
func (s *solver) wanting() bool { return min(s.artificialFlows()) > s.dust }

// feasible reports whether the flows as last computed route the demand, but for rounding.
func (s *solver) feasible() bool {
	excess, deficit := s.artificialFlows()
	return min(excess, deficit) <= s.dust && s.clamped <= s.dust
}
