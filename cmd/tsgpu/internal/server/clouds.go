package server

import (
	"context"
	"maps"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/pipe"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/plot"
)

// clouds is the distance between two lists of points.
type clouds struct {
	a, b    tsgpu.Cloud
	options tsgpu.PointOptions
}

func poseClouds(r *request) problem {
	options := tsgpu.PointOptions{Options: r.options(), Metric: tsgpu.Metric(r.text("metric"))}
	return clouds{r.cloud("x", "a"), r.cloud("y", "b"), options}
}

func (r *request) cloud(name, masses string) tsgpu.Cloud {
	points := r.array(name)
	if len(points.Shape) == 1 { // on a line
		points.Shape = append(points.Shape, 1)
	}
	points = withAxes(r, name, points, 2)
	return tsgpu.Cloud{Name: name, Dim: points.Shape[1], Coordinates: points.Values, Masses: r.vector(masses)}
}

// solve sends the plan unasked, since the moves are nearly that already.
func (p clouds) solve(ctx context.Context) (pipe.Message, error) {
	result, err := tsgpu.EMDPoints(ctx, p.a, p.b, p.options)
	if err != nil {
		return nil, err
	}
	reply, err := p.plan(ctx, result)
	if err != nil {
		return nil, err
	}
	maps.Copy(reply, movesReply(result))
	return reply, nil
}

func (p clouds) plan(_ context.Context, result *tsgpu.Result) (pipe.Message, error) {
	shipments, err := tsgpu.PlanPoints(p.a, p.b, result, p.options)
	if err != nil {
		return nil, err
	}
	sources := len(p.a.Coordinates) / p.a.Dim
	return planReply(shipments, sources, len(p.b.Coordinates)/p.b.Dim, sources), nil
}

func (p clouds) picture(_ *request, result *tsgpu.Result) (picture, error) {
	if _, err := tsgpu.PlanPoints(p.a, p.b, result, p.options); err != nil || len(result.Demand) != len(result.Potential) {
		return nil, errMisfit
	}
	return plot.Points{
		Title: title("Earth mover's distance", result), Names: [2]string{p.a.Name, p.b.Name},
		Coordinates: [2][]float64{p.a.Coordinates, p.b.Coordinates}, Dim: p.a.Dim,
		Geographic: p.options.Metric == tsgpu.GreatCircle, Demand: result.Demand, Moves: result.Moves,
	}, nil
}
