package tsgpu

import (
	"context"

	"github.com/tsgpu/tsgpu/internal/solve"
)

// TransportPlan says how much each row of a cost matrix sends to each column.
type TransportPlan struct {
	// Shipments go from a row (Source) to a column (Sink), and are sorted so. Distance is the pair's cost.
	// Their amounts are whole if the masses are.
	Shipments []Shipment
	// Result has no Flow. Potential and Demand have a value for each row and then for each column, and
	// Potential[i] − Potential[rows+j] ≤ costs[i][j]. If the plan uses a negative cost, Gap is relative to its
	// total in absolute values.
	Result
}

// Transport moves the supply of each row to meet the demand of each column at least cost: the discrete
// optimal transport problem. Masses must not be negative, and their totals must agree as for Solve, or
// options.Normalize be set. Costs may be negative or huge, and +Inf forbids a pair.
//
// The plan is the optimum whatever options.Eps allows. Stopped early, Transport returns the best plan so far,
// or the context's error if it has none.
func Transport(
	ctx context.Context, supply, demand []float64, costs [][]float64, options Options,
) (*TransportPlan, error) {
	table := DenseCosts(costs).table
	plan, solved, err := solve.Transport(ctx, &table, supply, demand, options.settings())
	result, err := resultOf(solved, err)
	if err != nil {
		return nil, err
	}
	result.Gap, result.Status = plan.Gap, statusOf(plan.Gap, options.Eps)
	shipments := make([]Shipment, len(plan.Shipments))
	for at, s := range plan.Shipments {
		shipments[at] = Shipment{Source: s.Row, Sink: s.Column, Amount: s.Amount, Distance: s.Cost}
	}
	return &TransportPlan{shipments, *result}, nil
}
