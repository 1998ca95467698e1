package tsgpu

import (
	"context"
	"errors"

	"github.com/tsgpu/tsgpu/internal/exact/matching"
	"github.com/tsgpu/tsgpu/internal/solve"
)

// Costs says what it costs to pair each row with each column. A cost may be negative or huge, and +Inf
// forbids the pair. It keeps the slices that it was made from, and never changes them.
type Costs struct{ table matching.Costs }

// DenseCosts returns the matrix with these rows.
func DenseCosts(rows [][]float64) Costs {
	if len(rows) == 0 {
		return Costs{}
	}
	return Costs{matching.Costs{Rows: len(rows), Columns: len(rows[0]), Dense: rows}}
}

// SparseCosts returns a table of so many rows and columns that allows only the pairs (row[k], column[k]),
// counted from 0. If a pair is listed twice, its better cost counts.
func SparseCosts(rows, columns int, row, column []int32, cost []float64) Costs {
	return Costs{matching.Costs{Rows: rows, Columns: columns, Row: row, Column: column, Cost: cost}}
}

// MatchOptions say which matching is the best. By default it is the cheapest that uses all of the shorter side.
type MatchOptions struct {
	Options
	// Maximize asks for the greatest total. Either infinity then forbids a pair.
	Maximize bool
	// Partial asks for the best among the largest matchings that the allowed pairs permit.
	Partial bool
	// MaxCost, if not nil, lets a row and a column stay unmatched at this price for the two, so no dearer
	// pair is used (with Maximize, none worth less). The total includes it once for each pair short of a
	// complete matching.
	MaxCost *float64
}

func (o MatchOptions) goal() matching.Goal {
	return matching.Goal{Maximize: o.Maximize, Partial: o.Partial, MaxCost: o.MaxCost}
}

// Assignment is a matching of rows to columns.
type Assignment struct {
	// Column is each row's column, or −1 for a row left over.
	Column []int
	// Result holds the matching's total as Cost, and how the solve went. Its Flow and Demand are nil.
	//
	// Potential has the duals of the rows and then of the columns, which VerifyMatch checks. For each pair that
	// can be in a best matching, Potential[i] − Potential[rows+j] is at most the cost (with Maximize, at least).
	//
	// If any matched cost is negative, or with Maximize, Gap is relative to the sum of their absolute values.
	Result
	// UpperBound and LowerBound enclose the best total. One is Cost, and the other the value of Potential.
	UpperBound float64
}

// Assign matches each row of costs to its own column at least total cost, or each column to its own row
// if there are fewer columns. It is Match on DenseCosts.
func Assign(ctx context.Context, costs [][]float64, options Options) (*Assignment, error) {
	return Match(ctx, DenseCosts(costs), MatchOptions{Options: options})
}

// Match returns the best matching, whatever options.Eps allows. If the forbidden pairs leave none that is
// complete, and the options ask for one, the error is an *UnmatchedError.
//
// Stopped early, Match returns the best matching so far, or the context's error if it has none.
// The Paper method has no exact finish, and is refused.
func Match(ctx context.Context, costs Costs, options MatchOptions) (*Assignment, error) {
	m, solved, err := solve.Match(ctx, &costs.table, options.goal(), options.settings())
	if hall, ok := errors.AsType[*matching.HallError](err); ok {
		return nil, (*UnmatchedError)(hall)
	}
	result, err := resultOf(solved, err)
	if err != nil {
		return nil, err
	}
	result.Gap, result.Status = m.Gap, statusOf(m.Gap, options.Eps)
	return &Assignment{Column: m.Column, Result: *result, UpperBound: max(m.Cost, m.Bound)}, nil
}

// UnmatchedError proves that no matching is complete: some lines (rows, or columns if those are fewer) have
// fewer choices between them than their own number. It is an ErrInput.
type UnmatchedError struct {
	// Lines can be paired with nothing but Choices. Both count from 0.
	Lines, Choices []int
	// OfColumns says that Lines are columns and Choices are rows.
	OfColumns bool
}

// Error names one of the lines, counting from 1.
func (e *UnmatchedError) Error() string { return (*matching.HallError)(e).Error() }

// Unwrap returns ErrInput.
func (e *UnmatchedError) Unwrap() error { return ErrInput }
