package tsgpu

import (
	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/proof/gap"
	"github.com/tsgpu/tsgpu/internal/solve"
)

// Status says how a solve ended.
type Status string

// The statuses.
const (
	// Optimal means a gap of at most 1e-10.
	Optimal Status = "optimal"
	// WithinEps means a gap of at most the ε asked for.
	WithinEps Status = "within_eps"
	// Stopped means that the solve ended short of ε: it was cancelled, met a
	// limit, or ran out of float64 precision. The bounds still hold.
	Stopped Status = "stopped"
)

// Result is an answer with its proof: LowerBound ≤ optimum ≤ Cost.
type Result struct {
	// Cost is the cost of Flow, and LowerBound the value of Potential.
	Cost, LowerBound float64
	// Gap is (Cost − LowerBound)/|LowerBound|: 0 if both are 0, and +Inf if only the bound is or their signs differ.
	Gap    float64
	Status Status

	// Flow has a value for each edge, positive From → To, and routes Demand.
	Flow []float64
	// Moves takes the place of Flow where mass travels in straight lines.
	Moves []Move
	// Potential has a value for each node. Across an edge it changes by at most
	// the weight, and it falls along the flow.
	Potential []float64
	// Demand is the demand as balanced, which the bounds are for. It is the
	// caller's own slice if that needed no change.
	Demand []float64
	// Unmoved, under a Penalty, is what stays behind of each node's demand. Destroyed and
	// Created are the totals of its positive and negative values, and Cost includes their price.
	Unmoved            []float64
	Created, Destroyed float64
	// Moved is the supply that MinCostFlow has moved: all of it, unless Partial is set.
	Moved float64

	// Iterations counts the booster's steps.
	Iterations int
	// Backend is the back end that ran them, or that would have.
	Backend string
	// Stages names what ran, in order, such as "presolve", "fast" and "simplex".
	Stages []string
	// Notes are remarks for the user, such as why a GPU was passed over.
	Notes []string
	// Boosting is nil unless the Paper method ran.
	Boosting *Boosting
}

// Boosting is what the Paper method's loop reached by itself.
type Boosting struct {
	// Alpha is the approximator's factor α, the largest over the components.
	Alpha float64
	// Cost and LowerBound are the bounds before the certificate's repair.
	Cost, LowerBound float64
}

func resultOf(r *solve.Result, err error) (*Result, error) {
	if err != nil {
		return nil, public(err)
	}
	reached := gap.Of(r.Cost, r.LowerBound)
	var created, destroyed compensated.Sum
	for _, left := range r.Unmoved {
		created.Add(max(-left, 0))
		destroyed.Add(max(left, 0))
	}
	return &Result{
		Unmoved: r.Unmoved, Created: created.Value(), Destroyed: destroyed.Value(),
		Cost: r.Cost, LowerBound: r.LowerBound, Gap: reached, Status: statusOf(reached, r.Eps),
		Flow: r.Flow, Potential: r.Potential, Demand: r.Demand, Moved: r.Moved,
		Iterations: r.Iterations, Backend: r.Backend, Stages: r.Stages, Notes: r.Notes,
		Boosting: (*Boosting)(r.Boosting),
	}, nil
}

func statusOf(reached, eps float64) Status {
	switch {
	case reached <= gap.Optimal:
		return Optimal
	case reached <= eps:
		return WithinEps
	}
	return Stopped
}
