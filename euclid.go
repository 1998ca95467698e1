package tsgpu

import (
	"cmp"
	"context"

	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/euclid/flux"
	"github.com/tsgpu/tsgpu/internal/geometry/raster"
	"github.com/tsgpu/tsgpu/internal/graph/balance"
	"github.com/tsgpu/tsgpu/internal/proof/straight"
	"github.com/tsgpu/tsgpu/internal/proof/verify"
	"github.com/tsgpu/tsgpu/internal/solve"
)

// EuclideanEMD returns the earth mover's distance from a to b along straight lines between pixel
// centres, to any gap; the default is DefaultL2Eps. Each image is scaled to mass 1 unless there is a
// Penalty. The Metric is L2 or empty, and a Stencil or a Cost is for EMD. It makes no use of a Start.
//
// The result has no Flow. Its Moves join pixels, numbered row-major, and may chain. The Potentials of
// two pixels differ by at most their distance; if it is Stopped, at least those of a source and a sink.
func EuclideanEMD(ctx context.Context, a, b Image, options EMDOptions) (*Result, error) {
	p, err := newPixelProblem(a, b, options)
	if err != nil {
		return nil, err
	}
	options.Eps, options.Start = cmp.Or(options.Eps, DefaultL2Eps), nil
	solved, moves, err := solve.Pixels(ctx, p, options.settings())
	result, err := resultOf(solved, err)
	if err != nil {
		return nil, err
	}
	result.Moves = moves
	return result, nil
}

// VerifyEuclideanEMD is VerifyPoints for the problem that EuclideanEMD solves with the same options.
func VerifyEuclideanEMD(
	ctx context.Context, a, b Image, moves []Move, potential []float64, options EMDOptions,
) (Bounds, error) {
	p, err := newPixelProblem(a, b, options)
	if err != nil {
		return Bounds{}, err
	}
	return boundsOf(verify.CheckMoves(ctx, verify.Pixels(p.Shape, p.Spacing), p.Demand, moves, potential, p.Penalty))
}

// PlanEuclideanEMD is Plan for a result of EuclideanEMD on images shaped like a. It follows each
// chain of moves to its end.
func PlanEuclideanEMD(ctx context.Context, a Image, result *Result, options EMDOptions) ([]Shipment, error) {
	box, err := boxOf(a, options)
	if err != nil {
		return nil, err
	}
	if result == nil || len(result.Potential) != box.Pixels() {
		return nil, fault.Input("a plan needs an image and a result for images of its shape")
	}
	shipments, err := flux.Plan(ctx, box, result.Moves)
	return shipmentsOf(shipments), err
}

func newPixelProblem(a, b Image, options EMDOptions) (p straight.Problem, err error) {
	switch {
	case cmp.Or(options.Metric, L2) != L2:
		return p, fault.Input("the Euclidean distance is the metric l2, not %q", options.Metric)
	case options.Stencil != 0 || options.Cost != nil:
		return p, fault.Input("a stencil or a cost raster needs a lattice of edges, which EMD solves")
	}
	if err := solve.CheckPenalty(options.Penalty, options.Normalize); err != nil {
		return p, err
	}
	if p.Demand, err = imageDemand(a, b, options.Options); err != nil {
		return p, err
	}
	if p.Penalty = options.Penalty; p.Penalty > 0 {
		err = balance.Finite(p.Demand)
	} else {
		p.Demand, err = balance.Demand(p.Demand, nil, 1, true) // both have mass 1, so any imbalance is rounding
	}
	if err != nil {
		return p, public(err)
	}
	p.Box, err = boxOf(a, options)
	return p, err
}

func boxOf(a Image, options EMDOptions) (straight.Box, error) {
	spacing, err := raster.Spacing(raster.Image(a), options.Spacing)
	if err != nil {
		return straight.Box{}, err
	}
	box := straight.Box{Shape: [3]int{1, 1, 1}, Spacing: [3]float64{1, 1, 1}}
	copy(box.Shape[3-len(a.Shape):], a.Shape)
	copy(box.Spacing[3-len(a.Shape):], spacing)
	return box, nil
}
