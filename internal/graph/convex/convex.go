// Package convex is the one form in which the solvers see arcs: edges whose cost is convex and piecewise
// linear in the flow. An edge can stand for an arc, for an undirected edge, or for two opposite arcs.
package convex

import (
	"math"

	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/network"
)

// Price is the cost of an edge's flow f, for Low ≤ f ≤ High: Ahead·f if f > 0, and Back·|f| otherwise.
// Low ≤ 0 ≤ High, and Ahead + Back ≥ 0. Its kinks are Low, 0 and High.
type Price struct{ Ahead, Back, Low, High float64 }

// Of returns the cost of a flow.
func (p Price) Of(f float64) float64 {
	if f > 0 {
		return p.Ahead * f
	}
	return -p.Back * f
}

// Reversed returns the price of the edge turned around.
func (p Price) Reversed() Price { return Price{p.Back, p.Ahead, 0 - p.High, 0 - p.Low} }

// Slopes returns the subdifferential at f: the flow is optimal while φ(from) − φ(to) lies between them.
func (p Price) Slopes(f float64) (below, above float64) {
	below, above = -p.Back, p.Ahead
	if f > 0 {
		below = above
	} else if f < 0 {
		above = below
	}
	if f <= p.Low {
		below = math.Inf(-1)
	}
	if f >= p.High {
		above = math.Inf(1)
	}
	return below, above
}

// Piece returns the ends and the slope of the linear piece on the positive side of 0, or on the negative.
func (p Price) Piece(positive bool) (low, high, slope float64) {
	if positive {
		return 0, p.High, p.Ahead
	}
	return p.Low, 0, -p.Back
}

// Clamp returns the flow nearest to f within the limits, and 0 for a NaN.
func (p Price) Clamp(f float64) float64 {
	switch {
	case f > p.High:
		return p.High
	case f >= p.Low:
		return f
	case f < p.Low:
		return p.Low
	}
	return 0
}

// Problem is min Σ Price[e].Of(f[e]) with Bf = Demand. Flow is positive From → To.
type Problem struct {
	From, To []int32
	Price    []Price
	Demand   []float64
	// Rounding is how far, in all, the demand may be from the one that was meant.
	Rounding float64
	// Hubs are nodes added to pose the problem, whose edges cost nothing and are mostly full at the optimum.
	Hubs []int32
}

// Point is a flow and potentials, neither of which need be feasible. A nil slice stands for no guess.
type Point struct{ Flow, Potential []float64 }

// Prices returns an edge for each arc, whose flow is what the arc carries beyond Base.
func Prices(c *network.ArcColumns) []Price {
	prices := pages.Make[Price](len(c.Cost))
	for i := range prices {
		prices[i] = PriceOf(c, i)
	}
	return prices
}

// PriceOf returns the edge for arc i.
func PriceOf(c *network.ArcColumns, i int) Price {
	low, high := c.Limits(i)
	if c.IsTwoWay(i) {
		return Price{c.Cost[i], c.Cost[i], low, high}
	}
	base := Base(low, high)
	return Price{c.Cost[i], -c.Cost[i], low - base, high - base}
}

// Base returns what an arc with these limits sends in advance: the flow nearest to 0.
func Base(low, high float64) float64 {
	if low > 0 {
		return low
	}
	if high < 0 {
		return high
	}
	return 0
}
