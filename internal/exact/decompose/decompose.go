// Package decompose cuts a flow into shipments from sources to sinks.
package decompose

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
	"github.com/tsgpu/tsgpu/network"
)

// checkEvery steps, a loop looks at its context.
const checkEvery = 1 << 12

// Deliver is told that an amount reached a sink, having travelled some distance.
type Deliver func(source, sink int, amount, distance float64)

// Flow cancels the cycles of a flow that routes the demand, and delivers the
// rest in at most as many parcels as there are nodes and edges.
//
// Tracing each parcel's path would cost the parcels times their path lengths.
// Instead whole sequences move down the flow in topological order, joined and cut
// in logarithmic time.
func Flow(ctx context.Context, g *network.Graph, demand, flow []float64, deliver Deliver) error {
	from, to, weight := g.Columns()
	return Edges{From: from, To: to, Length: weight}.deliver(ctx, demand, flow, deliver)
}

// Edges are the ends of the edges, and the length of each in the direction of its flow, which may be negative.
type Edges struct {
	From, To []int32
	Length   []float64
	// Rounding is what the flow may miss of the demand, because a circulation far larger has taken its digits.
	Rounding float64
}

func (g Edges) deliver(ctx context.Context, demand, flow []float64, deliver Deliver) error {
	d := digraph{adjacency.BothWays(len(demand), g.From, g.To), g.From, g.Length, slices.Clone(flow)}
	sinksFirst, err := d.cancelCycles(ctx)
	if err != nil {
		return err
	}
	parcels := newArena()
	waiting := make([]sequence, len(demand))
	var outlets []outlet
	for i, v := range slices.Backward(sinksFirst) {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		rest := waiting[v]
		if demand[v] > 0 {
			rest = parcels.join(rest, parcels.load(v, demand[v], 0))
		}
		outlets = d.outlets(outlets[:0], v, demand[v])
		for k, o := range outlets {
			part := rest // the largest outlet comes last and absorbs the rounding
			if k < len(outlets)-1 {
				part, rest = parcels.cut(rest, o.amount, dust*o.amount)
			}
			if o.to == v {
				parcels.unload(part, int(v), deliver)
			} else {
				parcels.travel(part, o.length)
				waiting[o.to] = parcels.join(waiting[o.to], part)
			}
		}
	}
	return nil
}

// digraph directs each edge along its flow.
type digraph struct {
	*adjacency.List
	from         []int32
	weight, flow []float64
}

// out returns the flow that leaves v by an arc; it is negative if flow enters.
func (d *digraph) out(v int32, a adjacency.Arc) float64 {
	switch {
	case a.Node == v:
		return 0
	case d.from[a.Edge] == v:
		return d.flow[a.Edge]
	}
	return -d.flow[a.Edge]
}

// outlet is a way out of a node: along an edge or, if to is the node itself, into its demand.
type outlet struct {
	to             int32
	amount, length float64
}

// outlets appends those of v, the smallest first.
func (d *digraph) outlets(outlets []outlet, v int32, demand float64) []outlet {
	if demand < 0 {
		outlets = append(outlets, outlet{to: v, amount: math.Abs(demand)})
	}
	for _, a := range d.At(v) {
		if amount := d.out(v, a); amount > 0 {
			outlets = append(outlets, outlet{a.Node, amount, d.weight[a.Edge]})
		}
	}
	slices.SortFunc(outlets, func(a, b outlet) int { return cmp.Compare(a.amount, b.amount) })
	return outlets
}
