package server

import (
	"context"
	"maps"
	"slices"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/pipe"
)

// matrix returns the rows of a field: none if it has no entries.
func (r *request) matrix(name string) [][]float64 {
	array := withAxes(r, name, r.array(name), 2)
	return slices.Collect(slices.Chunk(array.Values, max(array.Shape[1], 1)))
}

func solveTransport(ctx context.Context, r *request) (pipe.Message, error) {
	costs, supply, demand, options := r.matrix("costs"), r.vector("a"), r.vector("b"), r.options()
	if err := r.check(); err != nil {
		return nil, err
	}
	if len(costs) > 0 {
		supply, demand = orEqual(supply, len(costs)), orEqual(demand, len(costs[0]))
	}
	plan, err := tsgpu.Transport(ctx, supply, demand, costs, options)
	if err != nil {
		return nil, err
	}
	plan.Moves = make([]tsgpu.Move, len(plan.Shipments))
	for i, s := range plan.Shipments {
		plan.Moves[i] = tsgpu.Move{From: s.Source, To: len(supply) + s.Sink, Amount: s.Amount}
	}
	reply := movesReply(&plan.Result)
	maps.Copy(reply, planReply(plan.Shipments, len(supply), len(demand), 0))
	return reply, nil
}

// orEqual returns the masses, or else so many equal ones that add up to 1.
func orEqual(masses []float64, count int) []float64 {
	if len(masses) > 0 {
		return masses
	}
	return slices.Repeat([]float64{1 / float64(count)}, count)
}

func solveAssignment(ctx context.Context, r *request) (pipe.Message, error) {
	options := tsgpu.MatchOptions{Options: r.options(), Maximize: r.flag("maximize"), Partial: r.flag("partial")}
	if r.has("max_cost") {
		options.MaxCost = new(r.number("max_cost"))
	}
	var costs tsgpu.Costs
	if r.has("costs") {
		costs = tsgpu.DenseCosts(r.matrix("costs"))
	} else {
		rows, columns := r.count("rows"), r.count("columns")
		costs = tsgpu.SparseCosts(rows, columns, r.indices("row"), r.indices("column"), r.vector("entries"))
	}
	if err := r.check(); err != nil {
		return nil, err
	}
	assignment, err := tsgpu.Match(ctx, costs, options)
	if err != nil {
		return nil, err
	}
	reply := resultReply(&assignment.Result)
	reply["column"] = indicesOf(assignment.Column)
	return reply, nil
}
