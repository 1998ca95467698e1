package matching

import (
	"context"
	"math"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
)

// entry is a column of some row's shortlist.
type entry struct {
	cost   float64
	column int32
}

// longestList is the most entries that cheapest picks.
const longestList = 64

// cheapest fills list, up to its capacity, with the entries of least row[j] − v[j] below the bar, least first.
// No entry left out is below rest. Ties go to the columns from first on, so that equal rows list different ones.
func cheapest(row, v []float64, first int, bar float64, list []entry) (_ []entry, rest float64) {
	s := selector{list: list[:0], bar: bar}
	if len(row) >= sampleStride*cap(list) {
		s.sample(row, v)
	}
	s.scan(row, v, first, len(row))
	s.scan(row, v, 0, first)
	if len(s.list) < cap(list) {
		return s.list, inf
	}
	return s.list, s.bar
}

// selector keeps the least values that it is offered, in order.
type selector struct {
	list  []entry
	bar   float64 // which a value must be below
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
	for j := nextBelow(row, v, begin, s.bar); j < end; j = nextBelow(row, v, j+1, s.bar) {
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
	for ; j < len(row) && !(row[j]-v[j] < bar); j++ {
	}
	return j
}

// fewTies is the number of near misses after which rowDual stops trying to skip entries.
const fewTies = 8

// rowDual returns the largest float64 up to u that leaves u + v[j] ≤ row[j] for every j, in exact arithmetic.
func rowDual(row, v []float64, u float64) float64 {
	j := -1
	for range fewTies {
		if j = nextBelow(row, v, j+1, math.Nextafter(u, inf)); j == len(row) {
			return u
		}
		u = min(u, compensated.SumDown(row[j], -v[j]))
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
	// Even a solve that has been stopped owes a true bound.
	_ = l.eachBlock(context.WithoutCancel(l.Setup), len(c.Dense), c.Columns, func(begin, end int) {
		for i := begin; i < end; i++ {
			u[i] = rowDual(c.Dense[i], v, u[i])
		}
	})
}
