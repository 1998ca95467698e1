package solve

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/tsgpu/tsgpu/boost"
	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/base/unionfind"
	"github.com/tsgpu/tsgpu/internal/exact/maxflow"
	"github.com/tsgpu/tsgpu/internal/exact/presolve"
	"github.com/tsgpu/tsgpu/internal/exact/shortest"
	"github.com/tsgpu/tsgpu/internal/exact/simplex"
	"github.com/tsgpu/tsgpu/internal/graph/balance"
	"github.com/tsgpu/tsgpu/internal/graph/convex"
	"github.com/tsgpu/tsgpu/internal/proof/certificate"
	"github.com/tsgpu/tsgpu/internal/proof/gap"
	"github.com/tsgpu/tsgpu/network"
)

var errCostRange = fault.Input("the total cost is outside the range of float64; rescale the costs or the demand")

// FlowSolver is Solver for a directed graph.
type FlowSolver struct {
	graph      *network.Digraph
	prices     func() []convex.Price
	prepared   func() *presolve.PreparedArcs
	components func() ([]int32, int)
}

// NewFlowSolver returns a FlowSolver for g.
func NewFlowSolver(g *network.Digraph) *FlowSolver {
	return &FlowSolver{
		graph:      g,
		prices:     sync.OnceValue(func() []convex.Price { c := g.Columns(); return convex.Prices(&c) }),
		prepared:   sync.OnceValue(func() *presolve.PreparedArcs { return presolve.PrepareArcs(g) }),
		components: sync.OnceValues(func() ([]int32, int) { return weakComponents(g) }),
	}
}

// CheckFlowProblem returns an ErrInput unless the graph, the demand and the options fit together.
func CheckFlowProblem(g *network.Digraph, demand []float64, o Settings, partial bool) error {
	switch {
	case g == nil:
		return fault.Input("the graph is nil")
	case len(demand) != g.Nodes():
		return fault.Input("the demand has %d values for %d nodes", len(demand), g.Nodes())
	case partial && (o.Normalize || o.Penalty != 0):
		return fault.Input("a partial flow keeps the masses as they are and pays for none left; " +
			"it cannot be normalized or have a penalty")
	}
	if err := CheckPenalty(o.Penalty, o.Normalize); err != nil {
		return err
	}
	return balance.Finite(demand)
}

// Solve returns the best certificate that it finds before ctx ends, or a proof that there is none.
func (s *FlowSolver) Solve(ctx context.Context, demand []float64, settings Settings, partial bool) (*Result, error) {
	if err := CheckFlowProblem(s.graph, demand, settings, partial); err != nil {
		return nil, err
	}
	if settings.Method == Paper {
		return nil, fault.Input("the method %q needs an undirected problem with no capacities", Paper)
	}
	if at := settings.Start; at != nil &&
		(at.Flow != nil && len(at.Flow) != s.graph.Arcs() || len(at.Potential) != s.graph.Nodes()) {
		return nil, fault.Input("the result to start from belongs to another graph")
	}
	if settings.Penalty != 0 {
		return s.solvePenalised(ctx, demand, settings)
	}
	ctx, r, err := begin(ctx, settings)
	if err != nil {
		return nil, err
	}
	defer r.end()
	var best certificate.Certificate
	if partial {
		best, err = s.solvePartial(ctx, r, demand)
	} else if r.result.Demand, err = balance.Directed(demand, s.components, r.Normalize); err == nil {
		best, err = (&arcRun{run: r, FlowSolver: s, demand: r.result.Demand}).solve(ctx)
	}
	if err != nil {
		return nil, err
	}
	if best.Flow != nil {
		var moved compensated.Sum
		for _, d := range r.result.Demand {
			moved.Add(max(d, 0))
		}
		r.result.Moved = moved.Value()
	}
	if r.Progress != nil {
		r.Progress(Progress{r.result.Iterations, best.Cost, min(best.LowerBound, best.Cost), time.Since(r.started)})
	}
	return r.certified(best), nil
}

// solve needs a demand that balances.
func (a *arcRun) solve(ctx context.Context) (best certificate.Certificate, err error) {
	if err := checkRange(a.graph, a.demand); err != nil {
		return best, err
	}
	a.floor, err = a.feasiblePotentials(ctx)
	if _, unbounded := errors.AsType[*Unbounded](err); unbounded {
		return best, cmp.Or(a.checkFeasible(ctx, nil), err)
	} else if err != nil && !errors.Is(err, ctx.Err()) {
		return best, err
	}
	var start Point
	if c := a.graph.Columns(); a.Start != nil {
		if start.Potential = a.Start.Potential; a.Start.Flow != nil {
			start.Flow = convex.LessBase(&c, a.Start.Flow)
		}
	}
	reached, routed, err := a.route(ctx, start)
	if err != nil {
		return best, err
	}
	if !routed { // then the potentials may still be the caller's
		reached.Potential = slices.Clone(reached.Potential)
	}
	if best, err = a.seal(reached, routed); err != nil || !routed || gap.Of(best.Cost, best.LowerBound) <= gap.Optimal {
		return best, err
	}
	return a.reprice(ctx, best)
}

// reprice runs the simplex again from a flow whose potentials prove too little. Those of a start, or of the
// booster, can lie so high that they have no digits left.
func (a *arcRun) reprice(ctx context.Context, best certificate.Certificate) (certificate.Certificate, error) {
	if ctx.Err() != nil {
		return best, nil
	}
	c := a.graph.Columns()
	at, routed, _ := simplex.SolveBounded(ctx, a.asEdges(a.demand), Point{Flow: convex.LessBase(&c, best.Flow)}, 0)
	if !routed {
		return best, nil
	}
	again, err := a.seal(at, true)
	if err != nil || again.Cost-again.LowerBound < best.Cost-best.LowerBound {
		return again, err
	}
	return best, nil
}

// arcProgress returns the function that reports each epoch on part i. There is no flow until the end,
// so it has only a lower bound to tell, which it renews when a certificate is due.
func (a *arcRun) arcProgress(i int) func(boost.Epoch) {
	if a.Progress == nil {
		return func(boost.Epoch) {}
	}
	if a.bound == 0 && slices.ContainsFunc(a.graph.Columns().Cost, func(cost float64) bool { return cost < 0 }) {
		a.bound = math.Inf(-1)
	}
	due := a.certificateClock(a.graph.Arcs())
	return func(now boost.Epoch) {
		if due() {
			points := slices.Clone(a.points)
			points[i] = now.Point()
			best, _ := a.seal(a.reduction.Expand(points), false)
			a.bound = max(a.bound, best.LowerBound)
		}
		a.Progress(Progress{a.result.Iterations + now.Steps, math.Inf(1), a.bound, time.Since(a.started)})
	}
}

// asEdges returns the problem with an edge for each arc.
func (s *FlowSolver) asEdges(demand []float64) *convex.Problem {
	c := s.graph.Columns()
	p := &convex.Problem{From: c.From, To: c.To, Price: s.prices()}
	p.Demand, p.Rounding = convex.BeyondBase(&c, demand)
	return p
}

// seal certifies a point on the edges. If its potentials prove less than the floor, that takes their place.
func (a *arcRun) seal(at Point, routed bool) (best certificate.Certificate, err error) {
	c := a.graph.Columns()
	if at.Flow == nil {
		at.Flow = make([]float64, a.graph.Arcs())
	}
	if at.Potential == nil {
		at.Potential = make([]float64, a.graph.Nodes())
	}
	convex.AddBase(&c, at.Flow)
	if !routed {
		best = certificate.Certificate{Potential: at.Potential, Cost: math.Inf(1)}
		best.LowerBound = certificate.BoundArcs(a.graph, a.demand, at.Flow, at.Potential)
	} else if best, err = certificate.SealArcs(a.graph, a.demand, at.Flow, at.Potential); err != nil {
		return best, err
	} else if !(math.Abs(best.Cost) <= math.MaxFloat64) {
		return best, errCostRange
	}
	if gap.Of(best.Cost, best.LowerBound) > gap.Default {
		floor := make([]float64, a.graph.Nodes())
		copy(floor, a.floor)
		if bound := certificate.BoundArcs(a.graph, a.demand, at.Flow, floor); bound > best.LowerBound {
			best.Potential, best.LowerBound = floor, bound
		}
	}
	return best, nil
}

// feasiblePotentials returns potentials that no arc without a capacity is too steep for, or an *Unbounded.
// They are nil if zeros will do.
func (s *FlowSolver) feasiblePotentials(ctx context.Context) ([]float64, error) {
	if !shortest.HasFreeGain(s.graph) {
		return nil, nil
	}
	tree, err := searchArcs(ctx, s.graph, shortest.Everywhere, shortest.Everywhere)
	if err != nil {
		return nil, err
	}
	for v, d := range tree.Distance {
		tree.Distance[v] = 0 - d
	}
	return tree.Distance, nil
}

// checkFeasible returns an *Infeasible if a maximum flow finds a cut before ctx ends. The guess is a flow on
// the edges to go on from, or nil.
func (a *arcRun) checkFeasible(ctx context.Context, guess []float64) error {
	if a.feasible {
		return nil
	}
	a.ran("max-flow")
	side, err := maxflow.Cut(ctx, a.asEdges(a.demand), slices.Clone(guess))
	if err != nil {
		return nil //nolint:nilerr // a stop is no failure
	}
	if cut := provenInfeasible(a.graph, a.demand, side); cut != nil {
		return cut
	}
	a.feasible = true
	return nil
}

// checkRange refuses numbers whose sums would overflow, or whose products would have no digits left.
func checkRange(g *network.Digraph, demand []float64) error {
	const largest = 0x1p1000
	c := g.Columns()
	var costs, mass float64
	for _, cost := range c.Cost {
		costs += math.Abs(cost)
	}
	for _, d := range slices.Concat(demand, c.Lower) {
		mass += math.Abs(d)
	}
	if costs > largest || mass > largest || costs > 0 && mass > 0 && costs*mass < smallestCost {
		return errCostRange
	}
	return nil
}

// weakComponents numbers each node's component, from 0 to count−1.
func weakComponents(g *network.Digraph) (component []int32, count int) {
	sets, c := unionfind.New(g.Nodes()), g.Columns()
	for i, u := range c.From {
		sets.Join(u, c.To[i])
	}
	component = slices.Repeat([]int32{-1}, g.Nodes())
	for v := range int32(len(component)) {
		root := sets.Find(v)
		if component[root] < 0 {
			component[root], count = int32(count), count+1
		}
		component[v] = component[root]
	}
	return component, count
}
