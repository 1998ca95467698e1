package verify

import (
	"context"
	"math"
)

// levels returns the potentials lowered until no arc without a capacity is too steep, and what the
// limits of the arcs add to their value. Where it can, it does the same for the arcs that the flow does not
// fill, so that a vast capacity does not magnify the last digits.
func (c *ArcChecker) levels(ctx context.Context, flow, potential []float64) ([]wide, exactSum, error) {
	largest := 0.0
	for v, p := range potential {
		if largest = max(largest, math.Abs(p)); !finite(p) {
			return nil, nil, fault([]int{v}, "the potential is %g", p)
		}
	}
	unlimited, unfilled := make([]bool, len(c.arcs.Cost)), make([]bool, len(c.arcs.Cost))
	for e, cost := range c.arcs.Cost {
		_, high := c.arcs.Limits(e)
		fall := potential[c.arcs.From[e]] - potential[c.arcs.To[e]]
		if c.arcs.IsTwoWay(e) {
			fall = math.Abs(fall)
		}
		steep := fall-cost > steepAllowed*largest
		if unlimited[e] = math.IsInf(high, 1); unlimited[e] && steep {
			return nil, nil, fault(c.edges.ends(e),
				"the potential falls by %v, but with no capacity at most %v is allowed", fall, cost)
		}
		unfilled[e] = !steep && (flow == nil || flow[e] < high && (flow[e] > -high || !c.arcs.IsTwoWay(e)))
	}
	held := unfilled
	level, err := c.lower(ctx, potential, held)
	if err != nil {
		held = unlimited
		if level, err = c.lower(ctx, potential, held); err != nil {
			return nil, nil, err
		}
	}
	paid, err := c.limitsValue(ctx, level, held)
	return level, paid, err
}

// limitsValue returns Σ min(lower·r, capacity·r), where r is the reduced cost. The held arcs have none
// that is negative beyond the rounding of their cost.
func (c *ArcChecker) limitsValue(ctx context.Context, level []wide, held []bool) (paid exactSum, err error) {
	var reduced exactSum
	for e, cost := range c.arcs.Cost {
		if err := poll(ctx, e); err != nil {
			return nil, err
		}
		p, q := level[c.arcs.From[e]], level[c.arcs.To[e]]
		limit, high := c.arcs.Limits(e)
		if c.arcs.IsTwoWay(e) {
			if limit = 0; p.less(q) {
				p, q = q, p
			}
		}
		if held[e] && limit == 0 {
			continue
		}
		reduced = reduced[:0]
		for _, part := range [...]float64{cost, -p.high, q.high, -p.low, q.low} {
			reduced.add(part)
		}
		if reduced.value() < 0 && !held[e] {
			limit = high
		}
		for _, part := range reduced {
			paid.addProduct(limit, part)
		}
	}
	return paid, nil
}

// lower lowers the tails of the held arcs, lowest head first, in double width. A negative cost may be
// exceeded in its own last digits, or a cycle such as 0.3 − 0.1 − 0.2 would never settle.
func (c *ArcChecker) lower(ctx context.Context, potential []float64, held []bool) ([]wide, error) {
	level, hops := make([]wide, len(potential)), make([]int32, len(potential))
	for v, p := range potential {
		level[v].high = p
	}
	var lowered queue
	for step := 0; step < len(level) || len(lowered) > 0; step++ {
		if err := poll(ctx, step); err != nil {
			return nil, err
		}
		u := int32(step)
		if step >= len(level) {
			next := lowered.pop()
			if u = next.node; next.key != level[u] {
				continue
			}
		}
		for end := c.edges.firstEnd[u]; end >= 0; end = c.edges.nextEnd[end] {
			e := int(end / 2)
			if !held[e] || end&1 == 0 && !c.arcs.IsTwoWay(e) {
				continue
			}
			v, limit := c.edges.nodeAt(end^1), level[u].above(c.arcs.Cost[e])
			if limit.less(level[v]) {
				if level[v], hops[v] = limit, hops[u]+1; int(hops[v]) > len(level) {
					return nil, fault(c.edges.ends(e), "it leads to a cycle of negative cost and no capacity")
				}
				lowered.push(entry{limit, v})
			}
		}
	}
	return level, nil
}

// above returns the highest level that an arc of this cost allows its tail, if a is its head's.
func (a wide) above(cost float64) (sum wide) {
	if cost >= 0 {
		return a.plusDown(cost)
	}
	high, carry := split(a.high, cost*(1-costRounding))
	if !finite(high) {
		return wide{high: high}
	}
	sum.high, sum.low = split(high, a.low+carry)
	return sum
}
