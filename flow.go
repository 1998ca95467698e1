package tsgpu

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/exact/decompose"
	"github.com/tsgpu/tsgpu/internal/solve"
	"github.com/tsgpu/tsgpu/network"
)

// FlowOptions steer MinCostFlow. The Paper method needs an undirected problem, and is refused.
type FlowOptions struct {
	Options
	// Partial moves as much as the arcs allow, at least cost. Supply and demand are then upper limits and
	// need not balance. Result.Moved is the total, and Result.Demand what each node sends or receives.
	Partial bool
}

// MinCostFlow moves the demand (positive is supply) over g at least cost, within the limits of the arcs.
// Where that is impossible the error is an *InfeasibleError, and where there is no least cost an *UnboundedError.
//
// The result has a flow for each arc. Its potentials φ prove the bound ⟨demand,φ⟩ + Σ min(lower·r, capacity·r),
// where r = cost − (φ(From) − φ(To)). When ctx ends first the status is Stopped; if no flow had been found
// by then, Flow is nil and Cost is +Inf, and the lower bound still holds.
func MinCostFlow(ctx context.Context, g *network.Digraph, demand []float64, options FlowOptions) (*Result, error) {
	return NewFlowSolver(g).Solve(ctx, demand, options)
}

// FlowSolver solves many demands on one directed graph, and prepares the graph only once.
// Goroutines may share it.
type FlowSolver struct {
	solver *solve.FlowSolver
}

// NewFlowSolver returns a FlowSolver for g.
func NewFlowSolver(g *network.Digraph) *FlowSolver {
	return &FlowSolver{solve.NewFlowSolver(g)}
}

// Solve is MinCostFlow on the FlowSolver's graph.
func (s *FlowSolver) Solve(ctx context.Context, demand []float64, options FlowOptions) (*Result, error) {
	return resultOf(s.solver.Solve(ctx, demand, options.settings(), options.Partial))
}

// PlanFlow is Plan for a result of MinCostFlow. A shipment's distance is the cost of its route for one unit.
// Flow that only runs in circles, as lower limits and negative costs can demand, is in no shipment.
func PlanFlow(ctx context.Context, g *network.Digraph, result *Result) ([]Shipment, error) {
	if g == nil || result == nil || len(result.Flow) != g.Arcs() || len(result.Demand) != g.Nodes() {
		return nil, fault.Input("a plan needs a graph and a result on that graph, with a flow")
	}
	c := g.Columns()
	edges := decompose.Edges{From: c.From, To: c.To, Length: slices.Clone(c.Cost)}
	for i, f := range result.Flow {
		if edges.Rounding += 0x1p-48 * math.Abs(f); f < 0 && !c.IsTwoWay(i) {
			edges.Length[i] = -c.Cost[i]
		}
	}
	shipments, err := edges.Plan(ctx, result.moved(), result.Flow)
	return shipmentsOf(shipments), err
}

// DirectedPath is Path along arcs, whose costs may be negative. An arc of capacity 0 is closed, and other
// limits do not count. A cycle of negative cost that can be reached from the start is an *UnboundedError.
//
// For a path with its proof, give MinCostFlow g.WithoutLimits() and a demand of 1 and −1.
func DirectedPath(ctx context.Context, g *network.Digraph, from, to int) (distance float64, route []int, err error) {
	tree, err := solve.ShortestTree(ctx, g, from, &to)
	if err != nil {
		return 0, nil, public(err)
	}
	if distance = tree.Distance[to]; math.IsInf(distance, 1) {
		return distance, nil, nil
	}
	if math.Abs(distance) == math.MaxFloat64 {
		return 0, nil, errDistanceOverflow
	}
	for v := to; v >= 0; v = int(tree.Parent[v].Node) {
		route = append(route, v)
	}
	slices.Reverse(route)
	return distance, route, nil
}

// DirectedDistances is Distances along arcs, by the rules of DirectedPath.
func DirectedDistances(ctx context.Context, g *network.Digraph, from int) ([]float64, error) {
	tree, err := solve.ShortestTree(ctx, g, from, nil)
	if err != nil {
		return nil, public(err)
	}
	if slices.ContainsFunc(tree.Distance, func(d float64) bool { return math.Abs(d) == math.MaxFloat64 }) {
		return nil, errDistanceOverflow
	}
	return tree.Distance, nil
}
