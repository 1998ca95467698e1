package verify

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/network"
)

// flowRounding is the share of the traffic at a node that may be missed by rounding alone.
const flowRounding = 0x1p-40

// CheckPenalised is Check for a finite demand that need not balance: what the flow leaves of it
// pays the penalty, and the potentials lie within ±penalty.
//
// It checks the graph with one more node, at potential 0, joined to all at that price. What a
// node misses by mere rounding takes the cheapest edges instead, as in Check.
func (c *Checker) CheckPenalised(
	ctx context.Context, demand []float64, certificate Certificate, penalty float64,
) (cost, lowerBound float64, err error) {
	if err := c.checkSizes(certificate); err != nil {
		return 0, 0, err
	}
	unmoved, err := c.unmoved(ctx, demand, certificate.Flow)
	if err != nil {
		return 0, 0, err
	}
	hub := len(demand)
	from, to := slices.Clip(c.from), slices.Clip(c.to)
	var total exactSum
	for v, d := range demand {
		from, to = append(from, int32(v)), append(to, int32(hub))
		total.add(-d)
	}
	g, err := network.FromColumns(hub+1, from, to, slices.Concat(c.weight, slices.Repeat([]float64{penalty}, hub)))
	if err != nil {
		return 0, 0, err
	}
	joined, err := NewChecker(ctx, g)
	if err != nil {
		return 0, 0, err
	}
	potential := certificate.Potential
	certificate.Flow, certificate.Potential = slices.Concat(certificate.Flow, unmoved),
		slices.Concat(potential, []float64{0})
	cost, lowerBound, err = joined.Check(ctx, slices.Concat(demand, []float64{total.value()}), certificate)
	if flaw, rejected := errors.AsType[*Fault](err); rejected && slices.Contains(flaw.Nodes, hub) {
		if v := flaw.Nodes[0]; v != hub {
			return 0, 0, fault([]int{v}, "the potential is %v, but the penalty allows at most ±%v",
				potential[v], penalty/certificate.Stretch)
		}
		flaw.Nodes = nil
	}
	return cost, lowerBound, err
}

// unmoved returns what the flow leaves of the demand, rounding aside.
func (c *Checker) unmoved(ctx context.Context, demand, flow []float64) ([]float64, error) {
	if e := slices.IndexFunc(flow, func(f float64) bool { return !finite(f) }); e >= 0 {
		return nil, fault(c.ends(e), "the flow is %g", flow[e])
	}
	left, err := c.missed(ctx, demand, flow)
	if err != nil {
		return nil, err
	}
	budget := 0.0
	for _, d := range demand {
		budget += missAllowed / 4 * math.Abs(d)
	}
	for v, m := range left {
		traffic := math.Abs(demand[v])
		for end := c.firstEnd[v]; end >= 0; end = c.nextEnd[end] {
			traffic += math.Abs(flow[end/2])
		}
		if math.Abs(m) <= min(flowRounding*traffic, budget) {
			left[v], budget = 0, budget-math.Abs(m)
		}
	}
	return left, nil
}
