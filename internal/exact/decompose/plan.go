package decompose

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/network"
)

// Shipment is tsgpu.Shipment.
type Shipment struct {
	Source, Sink     int
	Amount, Distance float64
}

// planMismatch is the share of the demand by which a plan may miss it before the
// flow is taken for another problem's: well above what a feasible flow misses.
const planMismatch = 1e-7

// Plan returns one shipment for each source and sink that the flow joins, sorted by both.
func Plan(ctx context.Context, g *network.Graph, demand, flow []float64) ([]Shipment, error) {
	from, to, weight := g.Columns()
	return Edges{From: from, To: to, Length: weight}.Plan(ctx, demand, flow)
}

// Plan is the package's Plan on these edges.
func (g Edges) Plan(ctx context.Context, demand, flow []float64) ([]Shipment, error) {
	if e := slices.IndexFunc(flow, func(f float64) bool { return math.IsNaN(f) || math.IsInf(f, 0) }); e >= 0 {
		return nil, fault.Input("edge %d has flow %g", e, flow[e])
	}
	var parcels []Shipment
	err := g.deliver(ctx, demand, flow, func(source, sink int, amount, distance float64) {
		parcels = append(parcels, Shipment{source, sink, amount, distance})
	})
	if err != nil {
		return nil, err
	}
	if !meetsDemand(parcels, demand, g.Rounding) {
		return nil, fault.Input("the result's flow does not route its demand on this graph")
	}
	bySink := sortedByNode(parcels, len(demand), func(s Shipment) int { return s.Sink })
	return mergeParcels(sortedByNode(bySink, len(demand), func(s Shipment) int { return s.Source })), nil
}

func meetsDemand(plan []Shipment, demand []float64, rounding float64) bool {
	left := slices.Clone(demand)
	for _, s := range plan {
		left[s.Source] -= s.Amount
		left[s.Sink] += s.Amount
	}
	var missed, norm float64
	for v, d := range demand {
		missed += math.Abs(left[v])
		norm += math.Abs(d)
	}
	return missed <= planMismatch*norm+rounding
}

// sortedByNode is a stable counting sort: a plan may have millions of rows.
func sortedByNode(parcels []Shipment, nodes int, node func(Shipment) int) []Shipment {
	next, sorted := make([]int32, nodes+1), make([]Shipment, len(parcels))
	for _, p := range parcels {
		next[node(p)+1]++
	}
	for v := range nodes {
		next[v+1] += next[v]
	}
	for _, p := range parcels {
		sorted[next[node(p)]] = p
		next[node(p)]++
	}
	return sorted
}

// mergeParcels leaves one of the sorted parcels for each source and sink.
func mergeParcels(parcels []Shipment) []Shipment {
	plan := parcels[:0]
	for _, p := range parcels {
		if n := len(plan) - 1; n >= 0 && plan[n].Source == p.Source && plan[n].Sink == p.Sink {
			plan[n].Amount += p.Amount
			plan[n].Distance += (p.Distance - plan[n].Distance) * (p.Amount / plan[n].Amount)
		} else {
			plan = append(plan, p)
		}
	}
	return plan
}
