package tsgpu

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/exact/matching"
	"github.com/tsgpu/tsgpu/internal/proof/gap"
)

// Assignment is a matching of rows to columns.
type Assignment struct {
	// Column is each row's column, or −1 for a row left over.
	Column []int
	// Result holds the matching's total cost, a bound on the least total, and
	// how the solve went. Its Flow, Potential and Demand are nil. With negative
	// costs, Gap is relative to the total as if the rows' minima were positive.
	Result
}

// Assign matches each row of costs to its own column at least total cost, or
// each column to its own row if there are fewer columns. Costs may be negative
// or huge, and +Inf forbids a pair.
//
// A whole matching takes the exact finish, so the answer is the optimum whatever
// options.Eps allows. Stopped early, Assign returns the best matching so far, or
// the context's error if there is none yet without a forbidden pair. The Paper
// method has no exact finish, and is refused.
func Assign(ctx context.Context, costs [][]float64, options Options) (*Assignment, error) {
	if options.Method == Paper {
		return nil, fault.Input("a matching needs the exact finish, which the method %q lacks; name %q or none", Paper, Fast)
	}
	deadline := time.Now().Add(options.TimeLimit)
	search, err := matching.NewSearch(ctx, costs) // outside the time limit, which promises a matching
	if err != nil && errors.Is(err, ctx.Err()) {
		return nil, err
	} else if err != nil {
		return nil, fault.Input("%w", err)
	}
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline)
		defer cancel()
	}
	var a Assignment
	options = matchingOptions(options, search, &a)
	for again := true; again; {
		if again, err = a.solveRound(ctx, search, options); err != nil {
			return nil, err
		}
	}
	switch {
	case search.Forbidden() && ctx.Err() != nil:
		return nil, ctx.Err()
	case search.Forbidden():
		return nil, fault.Input("every complete matching holds a forbidden (infinite) pair")
	}
	a.Column = search.Columns()
	if a.Cost, a.LowerBound = search.Bounds(); math.IsInf(a.Cost, 0) || math.IsInf(a.LowerBound, 0) {
		return nil, fault.Input("the least total cost overflows float64")
	}
	a.Gap = search.Gap()
	a.Status = statusOf(a.Gap, options.Eps)
	return &a, nil
}

// solveRound solves the transshipment that stands for the matching, and reports
// whether to solve it again with huge costs clamped lower.
func (a *Assignment) solveRound(ctx context.Context, search *matching.Search, options Options) (again bool, err error) {
	g, demand, err := search.Problem(ctx)
	if err != nil && errors.Is(err, ctx.Err()) {
		return false, nil
	} else if err != nil {
		return false, fault.Input("%w", err)
	}
	result, err := Solve(ctx, g, demand, options)
	if err != nil {
		return false, err
	}
	a.Iterations += result.Iterations
	a.Backend, a.Notes = result.Backend, result.Notes
	a.Stages = slices.Concat(a.Stages, result.Stages)
	sharper := search.Learn(result.Flow, result.Potential)
	return sharper && search.Gap() > gap.Optimal && ctx.Err() == nil, nil
}

// matchingOptions asks for the exact finish, and reports progress in the matrix's own terms.
func matchingOptions(options Options, search *matching.Search, a *Assignment) Options {
	options.Exact, options.Start = true, nil
	if report, start := options.Progress, time.Now(); report != nil {
		options.Progress = func(p Progress) {
			cost, lowerBound := search.Bounds()
			report(Progress{a.Iterations + p.Iterations, cost, lowerBound, time.Since(start)})
		}
	}
	return options
}
