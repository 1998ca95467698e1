package verify

import (
	"context"
	"math"
)

// excessAllowed is how far a feasible potential difference may exceed a weight,
// relative to the potentials: a few units in their last place.
const excessAllowed = 8 * 0x1p-52

// lowerBound returns the value of the potentials, once made exactly feasible.
func (c *Checker) lowerBound(
	ctx context.Context, demand []float64, certificate Certificate, roots []int32,
) (float64, error) {
	if err := c.checkPotentials(ctx, certificate); err != nil {
		return 0, err
	}
	level, err := c.envelope(ctx, certificate)
	if err != nil {
		return 0, err
	}
	var value, height exactSum
	for v, d := range demand {
		if err := poll(ctx, v); err != nil {
			return 0, err
		}
		// Measured from the root, a constant added to the potentials counts for nothing.
		base := level[roots[c.Component[v]]]
		height = height[:0]
		for _, part := range [...]float64{level[v].high, -base.high, level[v].low, -base.low} {
			height.add(part)
		}
		for _, part := range height {
			value.addProduct(d, part)
		}
	}
	return value.value(), nil
}

func (c *Checker) checkPotentials(ctx context.Context, certificate Certificate) error {
	for v, p := range certificate.Potential {
		if !finite(p) {
			return fault([]int{v}, "the potential is %g", p)
		}
	}
	for e, w := range c.weight {
		if err := poll(ctx, e); err != nil {
			return err
		}
		p, q := certificate.Potential[c.from[e]], certificate.Potential[c.to[e]]
		limit := w / certificate.Stretch
		if math.Abs(p-q)-limit > excessAllowed*max(math.Abs(p), math.Abs(q), 0x1p-1022) {
			return fault(c.ends(e), "the potentials differ by %v, but at most %v is allowed", math.Abs(p-q), limit)
		}
	}
	return nil
}

// envelope returns the potentials lowered until no edge is exceeded at all, by
// Dijkstra's algorithm in double width, rounding down.
func (c *Checker) envelope(ctx context.Context, certificate Certificate) ([]wide, error) {
	level := make([]wide, len(certificate.Potential))
	for v, p := range certificate.Potential {
		level[v].high = p
	}
	var lowered queue
	relax := func(u int32) {
		for end := c.firstEnd[u]; end >= 0; end = c.nextEnd[end] {
			v, limit := c.nodeAt(end^1), level[u].plusDown(c.weight[end/2]/certificate.Stretch)
			if limit.less(level[v]) {
				level[v] = limit
				lowered.push(entry{limit, v})
			}
		}
	}
	for u := range level {
		if err := poll(ctx, u); err != nil {
			return nil, err
		}
		relax(int32(u))
	}
	for step := 0; len(lowered) > 0; step++ {
		if err := poll(ctx, step); err != nil {
			return nil, err
		}
		if next := lowered.pop(); next.key == level[next.node] {
			relax(next.node)
		}
	}
	return level, nil
}
