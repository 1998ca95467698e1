package convex

import (
	"math"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/network"
)

// BeyondBase returns what is left of the demand once every arc has sent its base: the demand itself
// if none has one. It also returns a Problem's Rounding.
func BeyondBase(c *network.ArcColumns, demand []float64) (left []float64, rounding float64) {
	const lastDigits = 0x1p-51
	var sent []compensated.Sum
	for _, d := range demand {
		rounding += lastDigits * math.Abs(d)
	}
	for i := range c.Lower {
		if base := Base(c.Limits(i)); base != 0 {
			if sent == nil {
				sent = make([]compensated.Sum, len(demand))
			}
			sent[c.From[i]].Add(-base)
			sent[c.To[i]].Add(base)
			rounding += 2 * lastDigits * math.Abs(base)
		}
	}
	if sent == nil {
		return demand, rounding
	}
	left = make([]float64, len(demand))
	for v, d := range demand {
		sent[v].Add(d)
		left[v] = sent[v].Value()
	}
	return left, rounding
}

// AddBase turns the edges' flows into the arcs', in place. A full edge gives exactly a full arc.
func AddBase(c *network.ArcColumns, flow []float64) {
	for i := range c.Lower {
		low, high := c.Limits(i)
		switch base := Base(low, high); {
		case base == 0:
		case flow[i] >= high-base:
			flow[i] = high
		case flow[i] <= low-base:
			flow[i] = low
		default:
			flow[i] = min(max(flow[i]+base, low), high)
		}
	}
}

// LessBase returns the edges' flows for the arcs', or the nearest within the limits.
func LessBase(c *network.ArcColumns, flow []float64) []float64 {
	beyond := make([]float64, len(flow))
	for i, f := range flow {
		if !math.IsInf(f, 0) {
			beyond[i] = PriceOf(c, i).Clamp(f - Base(c.Limits(i)))
		}
	}
	return beyond
}
