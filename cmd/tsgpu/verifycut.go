package main

import (
	"context"
	"errors"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/graphs"
)

// cutVerdict says that a cut proves a problem infeasible.
type cutVerdict struct {
	Valid  bool             `json:"valid"`
	Status string           `json:"status"`
	Amount number           `json:"amount"`
	Input  []format.Summary `json:"input"`
}

func (v *verifyRun) judgeCut(ctx context.Context, graphPath string) error {
	v.graphOptions.KeepArcs = true
	amount, err := interruptible(ctx, func() (float64, error) {
		p, err := v.readGraphProblem(ctx, graphPath, v.demand)
		if err != nil {
			return 0, err
		}
		cut, err := graphs.ReadCut(ctx, v.namedOnly(v.cut), p.labels)
		if err != nil {
			return 0, err
		}
		return p.verifyCut(ctx, cut, v.solver.options)
	})
	if errors.Is(err, tsgpu.ErrRejected) || errors.Is(err, graphs.ErrMismatch) {
		return v.reject(verdict{Reason: err.Error()})
	} else if err != nil {
		return err
	}
	answer := cutVerdict{true, "infeasible", number(amount), v.summaries(graphPath, v.demand)}
	return v.console.print(answer, [][]string{
		{"certificate", "valid"}, {"status", answer.Status}, {"cannot pass", answer.Amount.String()},
	})
}
