package solve

import (
	"context"
	"math"
	"time"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/boost"
	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/base/memory"
	"github.com/tsgpu/tsgpu/internal/compute"
	"github.com/tsgpu/tsgpu/internal/euclid/edges"
	"github.com/tsgpu/tsgpu/internal/proof/certificate"
	"github.com/tsgpu/tsgpu/network"
)

// bytesPerPoint is the least that a solve needs, beside three copies of the coordinates.
const bytesPerPoint = 100

// Points returns the best certificate that it finds before ctx ends. The start may be nil.
func Points(
	ctx context.Context, p edges.Problem, start *edges.Answer, settings Settings,
) (*Result, []network.Move, error) {
	if settings.Method == Paper {
		return nil, nil, fault.Input("the method %q solves graphs and lattices, not points; name %q or none", Paper, Fast)
	}
	if err := memory.Check(float64(bytesPerPoint*len(p.Demand) + 3*8*len(p.Points.Coordinates))); err != nil {
		return nil, nil, err
	}
	ctx, r, err := begin(ctx, settings)
	if err != nil {
		return nil, nil, err
	}
	defer r.end()
	best, err := r.byEdges(ctx, p, start)
	if err != nil {
		return nil, nil, err
	}
	if !(best.Cost <= math.MaxFloat64) || best.Cost > 0 && best.Cost < smallestCost {
		return nil, nil, fault.Input("the total cost is outside the range of float64; rescale the points or the masses")
	}
	r.result.Demand, r.result.Unmoved = p.Demand, best.Unmoved
	proof := certificate.Certificate{Potential: best.Potential, Cost: best.Cost, LowerBound: best.LowerBound}
	return r.certified(proof), best.Moves, nil
}

// byEdges solves a problem on points. The start may be nil.
func (r *run) byEdges(ctx context.Context, p edges.Problem, start *edges.Answer) (edges.Answer, error) {
	settings := edges.Settings{
		Eps: r.Eps * (1 - roundingMargin), Threads: r.Threads, Start: start,
		Boost: r.boostEdges, AlwaysBoost: r.named(), Ran: r.ran,
	}
	if r.Progress != nil {
		settings.Progress = func(cost, lowerBound float64) {
			r.Progress(Progress{r.result.Iterations, cost, lowerBound, time.Since(r.started)})
		}
	}
	return edges.Solve(ctx, p, settings)
}

// boostEdges is an edges.Booster.
func (r *run) boostEdges(
	ctx context.Context, g *network.Graph, demand, flow, potential []float64, eps float64,
) (newFlow, newPotential []float64, err error) {
	r.ran(Fast)
	settings := boost.Settings{Eps: eps, Threads: r.Threads, MaxSteps: patience(g), Flow: flow, Potential: potential}
	var outcome boost.Outcome
	err = r.devices.Do(g.Edges(), func(device backend.Device) (err error) {
		outcome, err = boost.Solve(ctx, compute.On(device), g, demand, settings)
		return err
	})
	r.result.Iterations += outcome.Steps
	return outcome.Flow, outcome.Potential, err
}
