package tsgpu

import (
	"cmp"
	"context"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/euclid/edges"
	"github.com/tsgpu/tsgpu/internal/geometry/points"
	"github.com/tsgpu/tsgpu/internal/proof/verify"
	"github.com/tsgpu/tsgpu/internal/solve"
	"github.com/tsgpu/tsgpu/network"
)

// Cloud is a list of points with masses.
type Cloud struct {
	// Name, such as a file's, stands for the cloud in errors. It may be empty.
	Name string
	// Dim is the number of coordinates of a point.
	Dim int
	// Coordinates lists one point after another.
	Coordinates []float64
	// Masses has a value for each point, finite and not negative; nil means 1 for each.
	Masses []float64
}

// GreatCircle is a metric for clouds whose points are a latitude and a longitude, in degrees. It
// measures kilometres on a sphere of radius 6371.0088 km.
const GreatCircle Metric = points.GreatCircle

// Move is an amount that travels straight from one point or pixel to another.
type Move = network.Move

// PointOptions steer EMDPoints. The zero value asks for L2 to a gap of DefaultEps.
type PointOptions struct {
	Options
	// Metric is the ground distance; empty means L2.
	Metric Metric
}

// EMDPoints returns the earth mover's distance from a to b, each scaled to mass 1 unless there is a
// Penalty. It takes memory in proportion to the points, never to their pairs.
//
// Points are numbered from 0, a's and then b's. The result has no Flow. Its Moves go from a point of
// a to one of b, sorted by both, and no Potential in a exceeds one in b by more than their distance.
func EMDPoints(ctx context.Context, a, b Cloud, options PointOptions) (*Result, error) {
	pair, err := options.pair(a, b)
	if err != nil {
		return nil, err
	}
	var start *edges.Answer
	if options.Start != nil {
		if !options.Start.fits(pair) {
			return nil, fault.Input("the result to start from belongs to other clouds")
		}
		start = &edges.Answer{Moves: options.Start.Moves, Potential: options.Start.Potential}
	}
	problem := edges.Problem{Points: pair.Set(), Demand: pair.Demand, Penalty: options.Penalty}
	solved, moves, err := solve.Points(ctx, problem, start, options.settings())
	result, err := resultOf(solved, err)
	if err != nil {
		return nil, err
	}
	result.Moves = moves
	return result, nil
}

// PlanPoints returns the moves of a result of EMDPoints, with their distances.
func PlanPoints(a, b Cloud, result *Result, options PointOptions) ([]Shipment, error) {
	pair, err := options.pair(a, b)
	if err != nil {
		return nil, err
	}
	if result == nil || !result.fits(pair) {
		return nil, fault.Input("a plan needs two clouds and a result for those clouds")
	}
	set, plan := pair.Set(), make([]Shipment, len(result.Moves))
	for i, move := range result.Moves {
		plan[i] = Shipment{move.From, move.To, move.Amount, set.Distance(move.From, move.To)}
	}
	return plan, nil
}

// VerifyPoints is Verify for the problem that EMDPoints solves with the same Metric and Penalty.
// Moves may join any two points, and so may chain. The potentials are checked for every pair of a
// source and a sink, by a search tree of the verifier's own.
func VerifyPoints(
	ctx context.Context, a, b Cloud, moves []Move, potential []float64, options PointOptions,
) (Bounds, error) {
	pair, err := options.pair(a, b)
	if err != nil {
		return Bounds{}, err
	}
	places := verify.Points{Metric: pair.Metric, Dim: pair.Dim, Coordinates: pair.Coordinates}
	return boundsOf(verify.CheckMoves(ctx, places, pair.Demand, moves, potential, options.Penalty))
}

func (o PointOptions) pair(a, b Cloud) (points.Pair, error) {
	if err := solve.CheckPenalty(o.Penalty, o.Normalize); err != nil {
		return points.Pair{}, err
	}
	return points.NewPair(points.Cloud(a), points.Cloud(b), string(cmp.Or(o.Metric, L2)), o.Penalty == 0)
}

// fits reports whether r can be a result for the pair.
func (r *Result) fits(pair points.Pair) bool {
	outside := func(m Move) bool { return min(m.From, m.To) < 0 || max(m.From, m.To) >= len(pair.Demand) }
	return len(r.Potential) == len(pair.Demand) && !slices.ContainsFunc(r.Moves, outside)
}
