package solve

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/boost"
	"github.com/tsgpu/tsgpu/internal/compute"
	"github.com/tsgpu/tsgpu/internal/exact/bounded"
	"github.com/tsgpu/tsgpu/internal/exact/presolve"
	"github.com/tsgpu/tsgpu/internal/graph/convex"
)

const (
	// simplexArcs is the size up to which a cold simplex ends before the booster has been set up.
	simplexArcs = 8000
	// With denseDegree arcs a node, a step of the booster costs as much as many pivots. The simplex
	// goes first, for denseWork of its work per arc: about what the booster would cost.
	denseDegree, denseWork = 32, 50
	// leastPartNodes is the size from which a component is solved by itself.
	leastPartNodes = 500
	// The booster hands over at a residual of handoverScale/√nodes, as the simplex scales worse,
	// and of at most loosestHandover. Time is flat within a factor of two around these.
	handoverScale, loosestHandover = 1.5, 0.02
	// It takes at least leastArcSteps, which have one reweighting, and counts as slow after
	// twice those and arcPatience·√nodes more. A named method has namedPatience times as many.
	leastArcSteps, arcPatience, namedPatience = 20, 0.25, 4
	// stuckRatio is the residual, over that at half as many steps, from which the problem is suspected of
	// being infeasible. On feasible ones it is about a third.
	stuckRatio = 0.7
)

// arcRun is one solve on a directed graph.
type arcRun struct {
	*run
	*FlowSolver
	demand   []float64
	floor    []float64 // potentials that prove some bound; nil for zeros
	feasible bool      // whether a maximum flow has shown that

	reduction *presolve.ArcReduction
	points    []convex.Point // of its parts
	bound     float64        // the best lower bound that Progress has heard of
}

// route picks the quickest way to the optimum, and reports whether the point that it has reached routes the
// demand. Every way ends with the simplex: once the booster's point is near, mending it to a feasible flow
// costs as much as finishing it.
func (a *arcRun) route(ctx context.Context, start convex.Point) (at convex.Point, routed bool, err error) {
	arcs, budget := a.graph.Arcs(), int64(0)
	if arcs > simplexArcs {
		budget = denseWork * int64(arcs)
	}
	if ctx.Err() != nil {
		return start, false, nil
	}
	if !a.named() && (budget == 0 || arcs >= denseDegree*a.graph.Nodes()) {
		at, routed, err = bounded.Solve(ctx, a.asEdges(a.demand), start, budget)
		if budget == 0 || !errors.Is(err, bounded.ErrUnfinished) {
			a.ran("simplex")
			return at, routed, a.explain(ctx, err, at.Flow)
		}
	}
	return a.routeInParts(ctx, start)
}

// explain turns the simplex's verdict of infeasibility into a proof. Its other errors only mean a stop.
func (a *arcRun) explain(ctx context.Context, err error, guess []float64) error {
	if errors.Is(err, bounded.ErrInfeasible) {
		return a.checkFeasible(ctx, guess)
	}
	return nil
}

func (a *arcRun) routeInParts(ctx context.Context, start convex.Point) (at convex.Point, routed bool, err error) {
	a.ran("presolve")
	c, least := a.graph.Columns(), leastPartNodes
	if a.named() {
		least = 2
	}
	left, rounding := convex.BeyondBase(&c, a.demand)
	a.reduction = a.prepared().Reduce(left, rounding, least, !a.named() || a.Exact)
	if a.reduction.Lost > min(a.reduction.Rounding, 0.5) {
		if err := a.checkFeasible(ctx, nil); err != nil {
			return at, false, err
		}
	}
	a.points, routed = a.reduction.Restrict(start), ctx.Err() == nil
	for i, p := range a.reduction.Parts {
		connected := i < len(a.points)-1
		if connected && (a.named() || len(p.From) > simplexArcs/2) && ctx.Err() == nil {
			if err := a.boost(ctx, i); err != nil {
				return at, false, err
			}
		}
		if len(p.From) == 0 {
			continue
		}
		if ctx.Err() != nil {
			return a.reduction.Expand(a.points), false, nil
		}
		a.ran("simplex")
		finished, feasible, err := bounded.Solve(ctx, p, a.points[i], 0)
		if feasible || ctx.Err() == nil || a.points[i].Flow == nil {
			a.points[i] = finished
		}
		if routed = routed && feasible; errors.Is(err, bounded.ErrInfeasible) {
			if err := a.checkFeasible(ctx, a.reduction.Expand(a.points).Flow); err != nil {
				return at, false, err
			}
		}
	}
	return a.reduction.Expand(a.points), routed, nil
}

// boost brings part i near its optimum. A residual that will not fall has a maximum flow look for a cut.
func (a *arcRun) boost(ctx context.Context, i int) (err error) {
	a.ran(Fast)
	p := a.reduction.Parts[i]
	root := math.Sqrt(float64(len(p.Demand)))
	handover, patience := min(handoverScale/root, loosestHandover), 2*leastArcSteps+int(arcPatience*root)
	if a.named() && !a.Exact {
		handover, patience = min(handover, a.Eps), namedPatience*patience
	}
	var history []boost.Epoch
	var infeasible error
	report := a.arcProgress(i)
	enough := func(now boost.Epoch) bool {
		report(now)
		for history = append(history, now); len(history) > 1 && 2*history[1].Steps <= now.Steps+1; {
			history = history[1:]
		}
		if now.Steps >= leastArcSteps && now.Residual <= handover {
			return true
		}
		if now.Steps >= 2*leastArcSteps && now.Residual > stuckRatio*history[0].Residual && !a.feasible {
			a.points[i] = now.Point()
			infeasible = a.checkFeasible(ctx, a.reduction.Expand(a.points).Flow)
		}
		return now.Steps >= patience || infeasible != nil
	}
	start, steps := a.points[i], 0
	err = a.devices.Do(len(p.From), func(device backend.Device) (err error) {
		a.points[i], steps, err = boost.Approach(ctx, compute.On(device), p, start, a.Threads, enough)
		return err
	})
	a.result.Iterations += steps
	return cmp.Or(err, infeasible)
}
