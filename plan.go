package tsgpu

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/exact/decompose"
	"github.com/tsgpu/tsgpu/network"
)

// Shipment is an amount that a source sends to a sink.
type Shipment struct {
	Source, Sink int
	Amount       float64
	// Distance is the length of the route that the flow takes, averaged by
	// amount if it takes several. In an optimal flow it is the shortest.
	Distance float64
}

// Plan says who sends what to whom in a result on g, sorted by source and sink.
// There are at most as many shipments as nodes and edges, and their amounts are
// whole if the flow's are. Amounts times distances add up to the result's cost,
// less any flow that only runs in circles, and any penalties.
func Plan(ctx context.Context, g *network.Graph, result *Result) ([]Shipment, error) {
	if g == nil || result == nil || len(result.Flow) != g.Edges() || len(result.Demand) != g.Nodes() {
		return nil, fault.Input("a plan needs a graph and a result on that graph")
	}
	shipments, err := decompose.Plan(ctx, g, result.moved(), result.Flow)
	return shipmentsOf(shipments), err
}

// moved returns the demand that the flow routes.
func (r *Result) moved() []float64 {
	if len(r.Unmoved) != len(r.Demand) {
		return r.Demand
	}
	moved := floats.SubTo(make([]float64, len(r.Demand)), r.Demand, r.Unmoved)
	const rounding = 0x1p-46
	if floats.Norm(moved, 1) <= rounding*(r.Created+r.Destroyed+floats.Norm(r.Flow, 1)) {
		clear(moved)
	}
	return moved
}

func shipmentsOf(shipments []decompose.Shipment) (plan []Shipment) {
	plan = slices.Grow(plan, len(shipments))
	for _, s := range shipments {
		plan = append(plan, Shipment(s))
	}
	return plan
}
