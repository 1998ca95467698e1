package matching

import (
	"context"
	"math"
	"slices"

	"github.com/viterin/vek"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
)

// entry is a column of some row's shortlist.
type entry struct {
	cost   float64
	column int32
}

// longestList is the most entries that cheapest picks.
const longestList = 64

// window is the range of values in which cheapest looks: none is below least, and none from bar on is wanted.
type window struct{ least, bar float64 }

// cheapest fills list, up to its capacity, with the entries of least row[j] − v[j] in the window, least first.
// No entry left out is below rest. Ties go to the columns from first on, so that equal rows list different ones.
func cheapest(row, v []float64, first int, w window, list []entry) (_ []entry, rest float64) {
	s := selector{list: list[:0], window: w}
	if s.bar == inf && len(row) >= sampleStride*cap(list) {
		s.sample(row, v)
	}
	s.scan(row, v, first, len(row))
	s.scan(row, v, 0, first)
	return s.list, s.bar
}

// guess sets the window for a row with duals of 0 by the span that the last row's list had.
type guess struct{ span float64 }

func (g *guess) cheapest(row, zeros []float64, first int, bar float64, list []entry) (_ []entry, rest float64) {
	least := vek.Min(row)
	list, rest = cheapest(row, zeros, first, window{least, min(bar, math.Nextafter(least+g.span, inf))}, list)
	switch {
	case len(list) == cap(list):
		g.span = spanMargin * (rest - least)
	case 2*len(list) >= cap(list):
	case g.span > 0:
		g.span *= 2
	default:
		g.span = inf
	}
	return list, rest
}

// cheapestOfSample is cheapest on one entry of each stride, which the seed picks.
func cheapestOfSample(row, v []float64, stride int, seed uint64, list []entry) (_ []entry, rest float64) {
	s := selector{list: list[:0], window: window{-inf, inf}}
	strides := (len(row) + stride - 1) / stride
	for begin, left := below(seed, strides)*stride, strides; left > 0; left-- {
		seed = seed*lcgMultiplier + 1
		if j := begin + below(seed, min(stride, len(row)-begin)); row[j]-v[j] < s.bar {
			s.insert(row[j]-v[j], entry{row[j], int32(j)})
		}
		if begin += stride; begin >= len(row) {
			begin = 0
		}
	}
	return s.list, s.bar
}

// lcgMultiplier is Knuth's, for a linear congruential generator whose high bits are good.
const lcgMultiplier = 6364136223846793005

// scramble makes a seed of a number.
func scramble(n int) uint64 {
	x := uint64(n+1) * lcgMultiplier
	return (x ^ x>>32) * lcgMultiplier
}

// below returns the number under n that the seed's high bits pick.
func below(seed uint64, n int) int { return int(seed >> 32 * uint64(n) >> 32) }

// selector keeps the least values that it is offered, in order.
type selector struct {
	window
	list  []entry
	value [longestList]float64
}

// sampleStride spaces the sample that sets a first bar. Without one, a falling row would enter the list whole.
const sampleStride = 16

func (s *selector) sample(row, v []float64) {
	for j := 0; j < len(row); j += sampleStride {
		if x := row[j] - v[j]; x < s.bar {
			s.insert(x, entry{})
		}
	}
	if len(s.list) == cap(s.list) {
		s.bar = math.Nextafter(s.bar, inf)
	}
	s.list = s.list[:0]
}

func (s *selector) scan(row, v []float64, begin, end int) {
	row, v = row[:end], v[:end]
	for j := begin; s.bar > s.least; j++ {
		if j = nextBelow(row, v, j, s.bar); j == end {
			return
		}
		s.insert(row[j]-v[j], entry{row[j], int32(j)})
	}
}

func (s *selector) insert(x float64, e entry) {
	list := s.list[:min(len(s.list)+1, cap(s.list))]
	value, at := s.value[:len(list)], len(list)-1
	for ; at > 0 && value[at-1] > x; at-- {
		list[at], value[at] = list[at-1], value[at-1]
	}
	list[at], value[at], s.list = e, x, list
	if len(list) == cap(list) {
		s.bar = value[len(list)-1]
	}
}

// nextBelow returns the first j from begin on with row[j] − v[j] < bar, or len(row).
func nextBelow(row, v []float64, begin int, bar float64) int {
	j, v := begin, v[:len(row)]
	for ; j+8 <= len(row); j += 8 {
		c, p := (*[8]float64)(row[j:j+8]), (*[8]float64)(v[j:j+8])
		if c[0]-p[0] < bar || c[1]-p[1] < bar || c[2]-p[2] < bar || c[3]-p[3] < bar ||
			c[4]-p[4] < bar || c[5]-p[5] < bar || c[6]-p[6] < bar || c[7]-p[7] < bar {
			break
		}
	}
	for j < len(row) && !(row[j]-v[j] < bar) {
		j++
	}
	return j
}

// fewTies is the number of near misses after which rowDual stops trying to skip entries.
const fewTies = 8

// rowDual returns the largest float64 up to u that leaves u + v[j] ≤ row[j] for every j, in exact arithmetic.
// If v is flat, which means all 0, no difference is rounded.
func rowDual(row, v []float64, u float64, flat bool) float64 {
	j := -1
	for range fewTies {
		bar := u
		if u != 0 && !flat { // a difference may have been rounded up to u
			bar = math.Nextafter(u, inf)
		}
		if j = nextBelow(row, v, j+1, bar); j == len(row) {
			return u
		}
		if dual := compensated.SumDown(row[j], -v[j]); dual < u {
			u = dual
		}
	}
	row = row[j:]
	for j, p := range v[j:][:len(row)] {
		// Each test is exact when the number alone on its side has the finest last place of the three.
		if c := row[j]; c-p < u || c-u < p || c < u+p {
			u = min(u, compensated.SumDown(c, -p))
		}
	}
	return u
}

// lowerRowDuals lowers each u[i] until it is feasible beside v: the c-transform. A matrix costs one pass.
func (l Limits) lowerRowDuals(c *Costs, u, v []float64) {
	for k, cost := range c.Cost {
		if i, p := c.Row[k], v[c.Column[k]]; cost-p <= u[i] && cost-p < inf {
			u[i] = min(u[i], compensated.SumDown(cost, -p))
		}
	}
	flat := !slices.ContainsFunc(v, func(p float64) bool { return p != 0 })
	// Even a solve that has been stopped owes a true bound.
	_ = l.eachBlock(context.WithoutCancel(l.Setup), len(c.Dense), c.Columns, func(begin, end int) {
		for i := begin; i < end; i++ {
			u[i] = rowDual(c.Dense[i], v, u[i], flat)
		}
	})
}
