package solve

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/exact/matching"
	"github.com/tsgpu/tsgpu/internal/graph/balance"
)

// Match finds the best matching. The Result says only how that went.
func Match(
	ctx context.Context, costs *matching.Costs, goal matching.Goal, settings Settings,
) (*matching.Matching, *Result, error) {
	limits, r, err := beginOnTable(ctx, settings)
	if err != nil {
		return nil, nil, err
	}
	defer r.end()
	m, err := matching.Match(limits, costs, goal)
	if err != nil {
		return nil, nil, err
	}
	return m, r.proved(m.Proof), nil
}

// Transport finds the cheapest plan on a matrix. The Result has the masses as balanced.
func Transport(
	ctx context.Context, costs *matching.Costs, supply, demand []float64, settings Settings,
) (*matching.Plan, *Result, error) {
	limits, r, err := beginOnTable(ctx, settings)
	if err != nil {
		return nil, nil, err
	}
	defer r.end()
	if supply, demand, err = BalanceMasses(costs, supply, demand, r.Normalize); err != nil {
		return nil, nil, err
	}
	plan, err := matching.Transport(limits, costs, supply, demand)
	if err != nil {
		return nil, nil, err
	}
	r.result.Demand = slices.Concat(supply, negated(demand))
	return plan, r.proved(plan.Proof), nil
}

// BalanceMasses checks the masses on a matrix's rows and columns, and scales the latter by the usual rule.
func BalanceMasses(costs *matching.Costs, supply, demand []float64, normalize bool) (_, _ []float64, err error) {
	if err := costs.CheckShape(); err != nil {
		return nil, nil, err
	}
	if err := cmp.Or(checkMasses("row", supply, costs.Rows), checkMasses("column", demand, costs.Columns)); err != nil {
		return nil, nil, err
	}
	signed, err := balance.Demand(slices.Concat(supply, negated(demand)), nil, 1, normalize)
	if err != nil {
		return nil, nil, err
	}
	return supply, negated(signed[len(supply):]), nil
}

func checkMasses(line string, masses []float64, count int) error {
	if len(masses) != count {
		return fault.Input("there are %d masses for the %d %ss of the costs", len(masses), count, line)
	}
	for at, mass := range masses {
		if !(mass >= 0 && mass <= math.MaxFloat64) {
			return fault.Input("%s %d has the mass %g; a mass must be finite and not negative", line, at+1, mass)
		}
	}
	return nil
}

func negated(values []float64) []float64 {
	result := make([]float64, len(values))
	for at, x := range values {
		result[at] = 0 - x
	}
	return result
}

// beginOnTable is begin for a table of costs. The time limit spares the first pass, as it promises an answer.
func beginOnTable(ctx context.Context, settings Settings) (matching.Limits, *run, error) {
	switch {
	case settings.Method == Paper:
		return matching.Limits{}, nil, fault.Input(
			"a matching needs the exact finish, which the method %q lacks; name %q or none", Paper, Fast)
	case settings.Penalty != 0:
		return matching.Limits{}, nil, fault.Input("a table of costs takes no penalty; a matching takes a maximum cost")
	}
	limited, r, err := begin(ctx, settings)
	if err != nil {
		return matching.Limits{}, nil, err
	}
	return matching.Limits{Setup: ctx, Search: limited, Threads: r.Threads}, r, nil
}

func (r *run) proved(p matching.Proof) *Result {
	r.result.Cost, r.result.LowerBound, r.result.Potential = p.Cost, min(p.Bound, p.Cost), p.Potential
	r.result.Stages, r.result.Backend = p.Stages, r.devices.Name()
	if r.Progress != nil {
		r.Progress(Progress{Cost: p.Cost, LowerBound: r.result.LowerBound, Elapsed: time.Since(r.started)})
	}
	return r.result
}
