// Package edges moves mass between points at least cost, without ever listing all pairs.
//
// It is column generation from coarse to fine (Schmitzer, 2016; Oberman and Ruan, 2015). Any flow on
// a sparse graph of straight edges bounds the optimum from above. The c-transform makes its
// potentials feasible for every source and sink, which bounds the optimum from below and names the
// edges that the graph lacks. The answer for clusters of points starts the solve for smaller
// clusters, and is often within ε for the points themselves long before the clusters are that small.
package edges

import (
	"context"
	"math"

	"github.com/tsgpu/tsgpu/internal/geometry/points"
	"github.com/tsgpu/tsgpu/network"
)

// Problem is a demand on points. Positive is supply.
type Problem struct {
	Points points.Set
	Demand []float64
	// Penalty, unless 0, is the price of each unit of demand that the moves leave. Without it the
	// demand must sum to zero, up to rounding.
	Penalty float64
	// Smooth asks for potentials that hold between any two points, and not only from sources to sinks.
	// A solve that is stopped may not have the time.
	Smooth bool
}

// Answer is a certificate.
type Answer struct {
	// Moves go from sources to sinks, and are sorted by both.
	Moves []network.Move
	// Potential has a value for each point. No source's exceeds a sink's by more than their distance.
	Potential []float64
	// Unmoved, under a penalty, is what the moves leave of each demand.
	Unmoved          []float64
	Cost, LowerBound float64
}

// Booster solves a connected graph to a gap of eps, from a flow and potentials that need not be
// feasible. It returns a flow that routes the demand, or none if it gives up.
type Booster func(
	ctx context.Context, g *network.Graph, demand, flow, potential []float64, eps float64,
) (newFlow, newPotential []float64, err error)

// Settings steer a solve.
type Settings struct {
	// Eps is the gap to stop at; 0 asks for the optimum.
	Eps     float64
	Threads int
	// Boost solves the large graphs, or with AlwaysBoost all of them. The simplex takes the rest.
	Boost       Booster
	AlwaysBoost bool
	// Start, if not nil, is a guess. Its moves may chain, and its potentials need not be feasible.
	Start *Answer
	// Ran hears of each method that runs, and Progress of better bounds. Either may be nil.
	Ran      func(stage string)
	Progress func(cost, lowerBound float64)
}

// Solve returns the best certificate that it finds before ctx ends. The only errors are Boost's.
func Solve(ctx context.Context, p Problem, settings Settings) (Answer, error) {
	m := merge(p)
	s := &solver{Settings: settings, merged: m}
	if s.Ran == nil {
		s.Ran = func(string) {}
	}
	var best Answer
	var err error
	switch fine := m.level; {
	case fine.sources == 0 || fine.sources == fine.Len():
		best = fine.unmoved()
	case fine.Dim == 1 && p.Penalty == 0:
		s.Ran("sort")
		best = fine.solveLine()
	default:
		s.Ran("edges")
		err = s.solve(ctx)
		best = s.best
	}
	if err != nil {
		return Answer{}, err
	}
	best = m.expand(ctx, best, settings.Threads)
	if p.Penalty > 0 {
		best.Unmoved = leftovers(p.Demand, best.Moves)
	}
	best.LowerBound = math.Min(math.Max(best.LowerBound, 0), best.Cost)
	return best, nil
}
