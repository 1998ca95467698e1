// Package matching states an assignment problem as a transshipment, and reads
// the matching and a bound back from its solution.
//
// Rows supply 1 and columns take 1; a dummy row supplies any columns left over.
// A constant added to every cost makes a detour dearer than any direct edge.
// That constant would erase small costs beside huge ones, so costs are clamped
// just above the total of the best matching known, where they cannot matter.
package matching

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/network"
)

// sharperBy is how far the clamp must fall for another solve to be worth it.
const sharperBy = 4

// Search holds the best matching and the best bound so far.
type Search struct {
	*matrix
	column                    []int
	total, excess, lowerBound float64 // excess is the total in reduced costs
	ceiling                   float64 // of the last Problem
}

// NewSearch checks the costs and starts from a greedy matching.
func NewSearch(ctx context.Context, costs [][]float64) (*Search, error) {
	m, err := newMatrix(ctx, costs)
	if err != nil {
		return nil, err
	}
	s := &Search{matrix: m, column: slices.Repeat([]int{-1}, m.rows)}
	m.complete(s.column)
	if err := poll(ctx, len(m.cost)); err != nil {
		return nil, err
	}
	s.total, s.excess = m.totals(s.column)
	s.lowerBound = m.bound(s.prices(make([]float64, m.columns)))
	return s, nil
}

// Problem returns a transshipment whose whole optimal flows are the best matchings.
func (s *Search) Problem(ctx context.Context) (*network.Graph, []float64, error) {
	if err := poll(ctx, len(s.cost)); err != nil {
		return nil, nil, err
	}
	s.ceiling = s.nextCeiling()
	sources := min(s.rows+1, s.columns)
	edges := sources * s.columns
	from, to, weight := make([]int32, 0, edges), make([]int32, 0, edges), make([]float64, 0, edges)
	for i := range sources {
		if err := poll(ctx, i*s.columns); err != nil {
			return nil, nil, err
		}
		for j := range s.columns {
			w := s.ceiling
			if i < s.rows {
				w += min(s.reduced(i, j), s.ceiling)
			}
			from, to, weight = append(from, int32(s.columns+i)), append(to, int32(j)), append(weight, w)
		}
	}
	demand := slices.Concat(slices.Repeat([]float64{-1}, s.columns), slices.Repeat([]float64{1}, s.rows))
	if sources > s.rows {
		demand = append(demand, float64(s.columns-s.rows))
	}
	g, err := network.FromColumns(len(demand), from, to, weight)
	return g, demand, err
}

// nextCeiling returns a reduced cost that no best matching reaches, or the largest there is.
func (s *Search) nextCeiling() float64 {
	largest, forbidden := 0.0, false
	for i := range s.rows {
		for j := range s.columns {
			if c := s.reduced(i, j); math.IsInf(c, 1) {
				forbidden = true
			} else if c > largest {
				largest = c
			}
		}
	}
	switch {
	case forbidden && largest == 0:
		largest = 1
	case forbidden:
		largest *= 2 * float64(s.rows)
	}
	return min(largest, 2*s.excess)
}

// Learn takes any certificate for the last Problem, and reports whether the next
// Problem would resolve small costs much better.
func (s *Search) Learn(flow, potential []float64) (sharper bool) {
	column := s.round(flow)
	if total, excess := s.totals(column); total < s.total || total == s.total && excess < s.excess {
		s.column, s.total, s.excess = column, total, excess
	}
	s.lowerBound = max(s.lowerBound, s.bound(s.prices(potential[:s.columns])))
	return 2*s.excess*sharperBy < s.ceiling
}

// round matches the pairs that carry most of a unit, and the rest greedily.
func (s *Search) round(flow []float64) []int {
	column, taken := slices.Repeat([]int{-1}, s.rows), make([]bool, s.columns)
	for i := range column {
		for j, f := range flow[i*s.columns : (i+1)*s.columns] {
			if f > 0.5 && !taken[j] {
				column[i], taken[j] = j, true
				break
			}
		}
	}
	s.complete(column)
	return column
}

// prices turns the columns' potentials into prices; a column left over is free.
func (s *Search) prices(potential []float64) []float64 {
	price, lowest := make([]float64, s.columns), slices.Min(potential)
	for _, j := range s.column {
		price[j] = potential[j] - lowest - s.columnFloor[j]
	}
	return price
}

// Forbidden reports whether the best matching so far holds a pair of infinite cost.
func (s *Search) Forbidden() bool { return math.IsInf(s.total, 1) }

// Bounds returns the best matching's total, and a lower bound on any other's.
func (s *Search) Bounds() (cost, lowerBound float64) {
	return s.total / s.scale, min(s.lowerBound, s.total) / s.scale
}

// Gap returns the distance between the bounds relative to the lower one. That is
// taken as if the rows' minima were positive, lest costs of both signs cancel.
func (s *Search) Gap() float64 {
	if s.total <= s.lowerBound {
		return 0
	}
	size := s.lowerBound
	for _, floor := range s.rowFloor {
		size -= 2 * min(floor, 0)
	}
	return (s.total - s.lowerBound) / max(size, 0)
}

// Columns returns the best matching as the column of each of the user's rows, or −1.
func (s *Search) Columns() []int {
	if !s.transposed {
		return s.column
	}
	column := slices.Repeat([]int{-1}, s.columns)
	for i, j := range s.column {
		column[j] = i
	}
	return column
}
