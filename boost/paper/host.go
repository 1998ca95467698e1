package paper

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/tsgpu/tsgpu/approx"
	"github.com/tsgpu/tsgpu/mw"
	"github.com/tsgpu/tsgpu/network"
)

// hostLoop boosts a black-box approximator by mw.Feasible. Its coordinates are the potentials.
type hostLoop struct {
	graph        *network.Graph
	approximator approx.Approximator
	fixedStep    bool
}

func (l hostLoop) run(ctx context.Context, t trial) (outcome, error) {
	g, demand := l.graph, divergence(l.graph, t.routing)
	task := mw.Task{
		Rows:  g.Edges(),
		A:     func(potential, slope []float64) { slopeOf(g, potential, slope) },
		B:     floats.ScaleTo(make([]float64, len(demand)), -1/t.guess, demand),
		Width: l.approximator.Alpha(),
		Oracle: func(p, potential []float64) error {
			residual := divergence(g, flowOf(g, t.guess, p))
			err := l.approximator.Query(floats.SubTo(residual, demand, residual), potential)
			floats.Scale(l.approximator.Alpha(), potential)
			return err
		},
	}
	options := mw.Options{Eps: t.eps, FixedStep: l.fixedStep, MaxRounds: t.maxRounds}
	if t.start != nil {
		options.Start = &mw.Result{X: t.start, Length: 1}
	}
	result, err := mw.Feasible(ctx, task, 0, options)
	if errors.Is(err, mw.ErrInvalid) {
		return outcome{}, fmt.Errorf("%w: its potentials are not feasible (%w)", approx.ErrGuarantee, err)
	} else if err != nil {
		return outcome{}, err
	}
	floats.Scale(result.Length, result.X)
	o := outcome{
		status: result.Status, rounds: result.Rounds, sum: result.X, weights: result.P, slope: make([]float64, g.Edges()),
	}
	task.A(o.sum, o.slope)
	return o, nil
}
