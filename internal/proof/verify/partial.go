package verify

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// CheckPartial is Check for a flow that moves as much of the demand as can be moved. The lower bound holds
// for every flow that moves as much, whichever sources and sinks it serves.
func (c *ArcChecker) CheckPartial(
	ctx context.Context, demand, flow, potential []float64,
) (cost, lowerBound float64, err error) {
	if err := c.checkLimits(flow, potential); err != nil {
		return 0, 0, err
	}
	level, paid, err := c.levels(ctx, flow, potential)
	if err != nil {
		return 0, 0, err
	}
	if flow == nil {
		for v, d := range demand {
			if d*level[v].high < 0 {
				paid.addProduct(d, level[v].high)
				paid.addProduct(d, level[v].low)
			}
		}
		return c.bounds(ctx, demand, nil, paid.value())
	}
	sent, err := c.edges.missed(ctx, make([]float64, len(demand)), flow)
	if err != nil {
		return 0, 0, err
	}
	for v, d := range demand {
		sent[v] = min(max(-sent[v], min(d, 0)), max(d, 0))
	}
	most, err := c.checkMaximal(ctx, demand, sent, flow)
	if err != nil {
		return 0, 0, err
	}
	addCheapest(&paid, demand, level, most, 1)
	addCheapest(&paid, demand, level, most, -1)
	return c.bounds(ctx, sent, flow, paid.value())
}

// addCheapest adds the least value that the sources (sign 1) or the sinks (−1) can have if they move an amount.
func addCheapest(value *exactSum, demand []float64, level []wide, amount exactSum, sign float64) {
	var side []int
	for v, d := range demand {
		if sign*d > 0 {
			side = append(side, v)
		}
	}
	slices.SortFunc(side, func(u, v int) int {
		return int(sign) * cmp.Or(cmp.Compare(level[u].high, level[v].high), cmp.Compare(level[u].low, level[v].low))
	})
	left := slices.Clone(amount)
	for i, v := range side {
		share, last := exactSum{sign * demand[v]}, left.value() <= sign*demand[v] || i == len(side)-1
		if last {
			share = left
		}
		for _, part := range share {
			value.addProduct(sign*part, level[v].high)
			value.addProduct(sign*part, level[v].low)
		}
		if last {
			return
		}
		left.add(-sign * demand[v])
	}
}

// checkMaximal finds the nodes that unsent supply can reach, and checks that the flow moves what that cut
// allows, which it returns.
func (c *ArcChecker) checkMaximal(ctx context.Context, demand, sent, flow []float64) (most exactSum, err error) {
	mass, free := c.rounding(sent, flow)
	reached, moved := make([]bool, len(demand)), 0.0
	var found []int32
	for v, d := range demand {
		if moved += max(sent[v], 0); d-sent[v] > free {
			reached[v], found = true, append(found, int32(v))
		}
	}
	for i := 0; i < len(found); i++ {
		if err := poll(ctx, i); err != nil {
			return nil, err
		}
		for end := c.edges.firstEnd[found[i]]; end >= 0; end = c.edges.nextEnd[end] {
			low, high := c.arcs.Limits(int(end / 2))
			room := [2]float64{high - flow[end/2], flow[end/2] - low}[end&1]
			if v := c.edges.nodeAt(end ^ 1); !reached[v] && room > free {
				reached[v], found = true, append(found, v)
			}
		}
	}
	most, neediest := c.capacityOut(reached), -1
	for v, d := range demand {
		if reached[v] == (d < 0) {
			most.add(math.Abs(d))
		}
		if reached[v] && sent[v]-d > free && (neediest < 0 || sent[v]-d > sent[neediest]-demand[neediest]) {
			neediest = v
		}
	}
	if neediest >= 0 {
		return nil, fault([]int{neediest}, "it receives %v of %v, and more could reach it", -sent[neediest],
			-demand[neediest])
	}
	if !(most.value()-moved <= max(missAllowed*mass, free)) {
		return nil, fault(nil, "the flow moves %v, but up to %v could be moved", moved, most.value())
	}
	return most, nil
}
