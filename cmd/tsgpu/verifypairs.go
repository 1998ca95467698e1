package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/costs"
	"github.com/tsgpu/tsgpu/internal/format/graphs"
)

// pairsVerdict is verify's answer on a matching.
type pairsVerdict struct {
	Valid bool `json:"valid"`
	assignReport
}

// executeOnPairs is verify on a table of costs.
func (v *verifyRun) executeOnPairs(cmd *cobra.Command, args []string) error {
	if len(args) != 1 || v.potentials == "" {
		return usageError("verify --pairs needs one table of costs, and --potentials")
	}
	foreign := slices.Concat(metricFlagNames, graphFlagNames, []string{"demand", "flow", "cut", "normalize", "penalty"})
	foreign = slices.DeleteFunc(foreign, func(name string) bool { return name == "partial" })
	v.goal.Partial = v.graphOptions.Partial
	if err := cmp.Or(refuseFlags(cmd, "is not for a table of costs", foreign...), v.goal.check(), v.solver.settle(),
		v.check(args[0], v.pairs, v.potentials)); err != nil {
		return err
	}
	ctx := cmd.Context()
	r, err := interruptible(ctx, func() (assignReport, error) { return v.judgePairs(ctx, args[0]) })
	switch {
	case errors.Is(err, tsgpu.ErrRejected), errors.Is(err, graphs.ErrMismatch):
		return v.reject(verdict{Reason: err.Error()})
	case err != nil:
		return err
	case r.Status == tsgpu.Stopped && cmd.Flags().Changed("eps"):
		return v.reject(verdict{Reason: r.missed(v.solver.options.Eps), report: &r.report})
	}
	return v.console.print(pairsVerdict{true, r}, append([][]string{{"certificate", "valid"}}, r.bounds()...))
}

func (v *verifyRun) judgePairs(ctx context.Context, path string) (r assignReport, err error) {
	clock := startStopwatch()
	table, err := costs.Read(ctx, v.file(path), v.goal.Maximize)
	if err != nil {
		return r, err
	}
	index, err := table.Index()
	if err != nil {
		return r, usageError("%s: %w", path, err)
	}
	column, err := index.ReadPairs(ctx, v.namedOnly(v.pairs))
	if err != nil {
		return r, err
	}
	potential, err := index.ReadPotentials(ctx, v.namedOnly(v.potentials))
	if err != nil {
		return r, err
	}
	took := seconds{Read: clock.lap()}
	b, err := tsgpu.VerifyMatch(ctx, costsOf(table), column, potential, v.goal.MatchOptions)
	if err != nil {
		return r, locateLines(table, err)
	}
	took.Solve = clock.lap()
	r = newAssignReport(table, &tsgpu.Assignment{Column: column, UpperBound: b.UpperBound, Result: tsgpu.Result{
		Cost: b.Cost, LowerBound: b.LowerBound, Gap: b.Gap, Status: statusAt(b.Gap, targetGap(v.solver.options, "")),
		Backend: noBackend, Stages: []string{"verify"},
	}}, v.goal.MatchOptions, took)
	r.Input = v.summaries(path)
	return r, nil
}

// locateLines puts the user's names for the row or the column at fault before a rejection.
func locateLines(table *costs.Table, err error) error {
	rejected, ok := errors.AsType[*tsgpu.RejectedError](err)
	if !ok || len(rejected.Nodes) == 0 {
		return err
	}
	var places []string
	for _, at := range rejected.Nodes {
		side, name := table.Line(at)
		places = append(places, fmt.Sprintf("%s %s", side, format.Quote(name)))
	}
	return &tsgpu.RejectedError{Reason: strings.Join(places, " and ") + ": " + rejected.Reason}
}
