package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/output"
	"github.com/tsgpu/tsgpu/internal/format/tables"
)

type assignRun struct {
	inputFlags
	solver solverFlags
	pairs  string
}

type assignReport struct {
	report
	Pairs []pair `json:"pairs"`
}

type pair struct {
	Row    string `json:"row"`
	Column string `json:"column"`
	Cost   number `json:"cost"`
}

func assignCommand() *cobra.Command {
	a := &assignRun{solver: solverFlags{tsgpu.Options{Exact: true}}}
	cmd := &cobra.Command{
		Use:   "assign COSTS",
		Short: "Match rows to columns at least total cost",
		Long: `Match each row of a cost matrix to its own column at least total cost. If the
matrix is not square, the longer side has some left over.

COSTS is CSV (with names or without), .npy, or OR-Library's layout. Costs may be
negative; inf or a huge one forbids a pair. Unnamed rows and columns count from 1.`,
		Example: `  tsgpu assign samples/crews.csv
  tsgpu assign samples/crews.csv --pairs pairs.csv --json`,
		Args: operands(1, 1, "one cost matrix"),
		RunE: a.execute,
	}
	a.console = newConsole(cmd)
	pathFlag(cmd, &a.pairs, "pairs", "write the pairs as CSV row,column,cost, and do not list them")
	a.solver.register(cmd, "0")
	a.registerInput(cmd, tables.CostFormats)
	return cmd
}

func (a *assignRun) execute(cmd *cobra.Command, args []string) error {
	ctx, in := cmd.Context(), a.file(args[0])
	target, err := a.console.claim(output.NewGuard(args...), a.pairs)
	unsettled := a.solver.settle()
	if a.solver.options.Method == tsgpu.Paper {
		return usageError(
			"a matching needs the exact finish, which --method paper never hands over to; use --method fast or name none")
	}
	if err := cmp.Or(unsettled, a.check(args...), err); err != nil {
		return err
	}
	clock := startStopwatch()
	costs, err := interruptible(ctx, func() (*tables.Costs, error) { return tables.ReadCosts(ctx, in) })
	if err != nil {
		return err
	}
	took, options := seconds{Read: clock.lap()}, a.solver.options
	var assignment *tsgpu.Assignment
	_, _, err = a.console.watch(options, false, func(o tsgpu.Options) (_ *tsgpu.Result, err error) {
		if assignment, err = tsgpu.Assign(ctx, costs.Rows, o); err != nil {
			return nil, err
		}
		return &assignment.Result, nil
	})
	if errors.Is(err, tsgpu.ErrInput) {
		return fmt.Errorf("%s: %w", in.Name(), err)
	} else if err != nil {
		return err
	}
	took.Solve = clock.lap()
	assignment.Backend = cmp.Or(assignment.Backend, noBackend)
	r := newAssignReport(costs, assignment, took)
	rows := r.rows()
	if target == nil {
		rows = append(append(rows, nil), r.table(verbatim)...)
	}
	return cmp.Or(
		writeTo(target, func(w io.Writer) error { return writeCSV(w, r.table(tables.Cell)) }),
		a.console.print(r, rows),
		r.shortfall(ctx, targetGap(options, ""), options.TimeLimit),
	)
}

func newAssignReport(costs *tables.Costs, assignment *tsgpu.Assignment, took seconds) assignReport {
	pairs, allowed := []pair{}, 0
	for row, column := range assignment.Column {
		if column >= 0 {
			pairs = append(pairs, pair{costs.RowNames[row], costs.ColumnNames[column], number(costs.Rows[row][column])})
		}
		for _, cost := range costs.Rows[row] {
			if !math.IsInf(cost, 1) {
				allowed++
			}
		}
	}
	return assignReport{newReport(&assignment.Result, len(costs.RowNames)+len(costs.ColumnNames), allowed, took), pairs}
}

func (r assignReport) table(name func(string) string) [][]string {
	rows := [][]string{{"row", "column", "cost"}}
	for _, p := range r.Pairs {
		rows = append(rows, []string{name(p.Row), name(p.Column), p.Cost.String()})
	}
	return rows
}
