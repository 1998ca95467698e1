package solve

import (
	"context"
	"math"
	"time"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/devices"
	"github.com/tsgpu/tsgpu/internal/euclid/flux"
	"github.com/tsgpu/tsgpu/internal/proof/certificate"
	"github.com/tsgpu/tsgpu/internal/proof/straight"
	"github.com/tsgpu/tsgpu/network"
)

// Pixels returns the best certificate of a Euclidean distance that it finds before ctx ends.
func Pixels(ctx context.Context, p straight.Problem, settings Settings) (*Result, []network.Move, error) {
	if settings.Method == Paper {
		return nil, nil, fault.Input("the method %q needs a lattice of edges; name a stencil, or the method %q", Paper, Fast)
	}
	ctx, r, err := begin(ctx, settings)
	if err != nil {
		return nil, nil, err
	}
	defer r.end()
	r.keepBestProgress()
	best, err := flux.Solve(ctx, p, flux.Settings{
		Eps: r.Eps * (1 - roundingMargin), Threads: r.Threads, AlwaysBoost: r.named(),
		Finish: r.byEdges,
		OnDevice: func(edges int, work func(backend.Device) error) error {
			return r.devices.DoWork(devices.Work{Edges: edges, OnLattice: true}, work)
		},
		Report: func(steps int, cost, lowerBound float64) {
			r.ran("flux")
			if r.result.Iterations = steps; r.Progress != nil {
				r.Progress(Progress{steps, cost, min(lowerBound, cost), time.Since(r.started)})
			}
		},
	})
	if err != nil {
		return nil, nil, err
	}
	if !(best.Cost <= math.MaxFloat64) || best.Cost > 0 && best.Cost < smallestCost {
		return nil, nil, fault.Input("the total cost is outside the range of float64; rescale the spacing or the masses")
	}
	r.result.Demand, r.result.Unmoved = p.Demand, best.Unmoved
	proof := certificate.Certificate{Potential: best.Potential, Cost: best.Cost, LowerBound: best.LowerBound}
	return r.certified(proof), best.Moves, nil
}

// keepBestProgress stops a later stage from reporting worse bounds than an earlier one has proved.
func (r *run) keepBestProgress() {
	report, best := r.Progress, bounds{cost: math.Inf(1)}
	if report == nil {
		return
	}
	r.Progress = func(p Progress) {
		best = bounds{min(best.cost, p.Cost), max(best.lowerBound, p.LowerBound)}
		p.Cost, p.LowerBound = best.cost, min(best.lowerBound, best.cost)
		report(p)
	}
}
