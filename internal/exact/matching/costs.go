// Package matching solves assignment and transport problems that are given as a table of costs.
//
// Both solvers work on a shortlist of each row's cheapest entries, and read the rest of a matrix only
// to learn what those lists miss. The lower bound never rests on them: it is one more pass over the costs.
//
// Duals are named as in the literature: u for rows and v for columns, with u[i] + v[j] ≤ cost[i][j].
package matching

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/viterin/vek"

	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/base/memory"
	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/base/parallel"
)

// none stands for no row and no column.
const none = -1

// inf is the cost of a forbidden pair.
var inf = math.Inf(1)

const (
	// If any cost is above hugeCost all are scaled by hugeScale, so that sums of them stay finite.
	hugeCost  = 0x1p900
	hugeScale = 0x1p-124
	// maxLines is the limit on rows and columns together, as on a graph's nodes.
	maxLines = 1 << 28
)

// Costs is a matrix, or a list of the pairs allowed. +Inf forbids a pair.
type Costs struct {
	Rows, Columns int
	// Dense has the rows of a matrix. If it is nil, the other three are the list.
	Dense       [][]float64
	Row, Column []int32
	Cost        []float64
}

// CheckShape returns an ErrInput if the rows differ in length or the list points outside the table.
func (c *Costs) CheckShape() error {
	switch {
	case c.Rows <= 0 || c.Columns <= 0:
		return fault.Input("the cost matrix is empty")
	case c.Rows > maxLines-c.Columns:
		return fault.Input("there are %d rows and %d columns; the limit is %d in all", c.Rows, c.Columns, maxLines)
	case len(c.Row) != len(c.Cost) || len(c.Column) != len(c.Cost):
		return fault.Input("the list has %d rows, %d columns and %d costs", len(c.Row), len(c.Column), len(c.Cost))
	}
	for i, row := range c.Dense {
		if len(row) != c.Columns {
			return fault.Input("row %d has %d costs but row 1 has %d", i+1, len(row), c.Columns)
		}
	}
	for k, i := range c.Row {
		if j := c.Column[k]; i < 0 || int(i) >= c.Rows || j < 0 || int(j) >= c.Columns {
			return fault.Input("entry %d has the indices (%d, %d), outside %d × %d", k+1, i, j, c.Rows, c.Columns)
		}
	}
	return nil
}

// CheckValues returns an ErrInput for the first cost that is NaN or, unless maximizing, −Inf.
func (c *Costs) CheckValues(maximize bool) error {
	bad := func(cost float64) bool { return math.IsNaN(cost) || !maximize && math.IsInf(cost, -1) }
	refuse := func(i, j int, cost float64) error {
		return fault.Input("row %d, column %d is %g; a cost must be finite, or +Inf to forbid the pair", i+1, j+1, cost)
	}
	for i, row := range c.Dense {
		if j := slices.IndexFunc(row, bad); j >= 0 {
			return refuse(i, j, row[j])
		}
	}
	if k := slices.IndexFunc(c.Cost, bad); k >= 0 {
		return refuse(int(c.Row[k]), int(c.Column[k]), c.Cost[k])
	}
	return nil
}

// oddity is what costs can have that the solvers cannot take as it is. The worse is the larger.
type oddity uint8

const (
	ordinary oddity = iota
	huge
	invalid // NaN or −Inf
)

func oddityOf(costs []float64) (worst oddity) {
	if len(costs) == 0 || vek.Dot(costs, costs) < inf { // as is usual
		return ordinary
	}
	for _, c := range costs {
		if !(c >= -math.MaxFloat64) {
			return invalid
		} else if size := math.Abs(c); size > hugeCost && size < inf {
			worst = huge
		}
	}
	return worst
}

// Limits are what a solve may use.
type Limits struct {
	// Setup ends the first pass over a large table, before which there is no answer. Search ends the
	// rest, and must end when Setup does.
	Setup, Search context.Context //nolint:containedctx // they last as long as one call
	Threads       int
}

// A thread takes blockEntries at a time, which is also the most that is not worth interrupting, or a tile of rows
// if that is no more than longestBlock.
const blockEntries, longestBlock = 1 << 16, 1 << 22

// eachBlock covers the rows of a matrix with ranges, in parallel. It returns ctx's error if it left any out.
func (l Limits) eachBlock(ctx context.Context, rows, columns int, task func(begin, end int)) error {
	if rows*columns <= blockEntries {
		task(0, rows)
		return nil
	}
	step := max(blockEntries/columns, min(rows/8, tile, longestBlock/columns), 1)
	parallel.Each(l.Threads, (rows+step-1)/step, func(_, block int) {
		if ctx.Err() == nil {
			task(block*step, min(rows, (block+1)*step))
		}
	})
	return ctx.Err()
}

// view picks a part of a table. Its zero value is the whole.
type view struct {
	rows, columns []int32 // nil means all
	transposed    bool    // after picking
	factor        float64 // of the finite costs; 0 means 1. If it is negative, both infinities forbid.
}

// tile is the number of rows that a transposition fills at once: enough to read its source in long runs.
const tile = 128

// copyOf returns what the view shows, which is c itself for the zero view.
func (l Limits) copyOf(ctx context.Context, c *Costs, v view) (*Costs, error) {
	if v.factor = cmp.Or(v.factor, 1); v.rows == nil && v.columns == nil && !v.transposed && v.factor == 1 {
		return c, nil
	}
	rows, columns := orAll(v.rows, c.Rows), orAll(v.columns, c.Columns)
	part := &Costs{Rows: len(rows), Columns: len(columns)}
	if v.transposed {
		part.Rows, part.Columns = part.Columns, part.Rows
	}
	if c.Dense == nil {
		v.copyList(c, part, rows, columns)
		return part, nil
	}
	if err := memory.Check(8 * float64(c.Rows*c.Columns+part.Rows*part.Columns)); err != nil {
		return nil, err
	}
	part.Dense = slices.Collect(slices.Chunk(pages.Make[float64](part.Rows*part.Columns), part.Columns))
	return part, l.eachBlock(ctx, part.Rows, part.Columns, func(begin, end int) {
		for first := begin; first < end && v.transposed; first += tile {
			last := min(first+tile, end)
			copyColumns(part.Dense[first:last], c.Dense, rows, columns[first:last])
		}
		for i := begin; i < end; i++ {
			to := part.Dense[i]
			from := to
			if !v.transposed {
				if from = c.Dense[rows[i]]; v.columns != nil {
					from = pickInto(to, from, columns)
				}
			}
			if v.factor != 1 {
				for j, cost := range from[:len(to)] {
					to[j] = scaled(cost, v.factor)
				}
			} else if &from[0] != &to[0] {
				copy(to, from)
			}
		}
	})
}

func pickInto(picked, values []float64, lines []int32) []float64 {
	for at, i := range lines {
		picked[at] = values[i]
	}
	return picked
}

// copyColumns fills to[k] with columns[k] of the rows, four rows at a time.
func copyColumns(to, from [][]float64, rows, columns []int32) {
	to, at := to[:len(columns)], 0
	for ; at+4 <= len(rows); at += 4 {
		a, b, c, d := from[rows[at]], from[rows[at+1]], from[rows[at+2]], from[rows[at+3]]
		b, c, d = b[:len(a)], c[:len(a)], d[:len(a)]
		for k, j := range columns {
			four := (*[4]float64)(to[k][at : at+4])
			four[0], four[1], four[2], four[3] = a[j], b[j], c[j], d[j]
		}
	}
	for ; at < len(rows); at++ {
		for k, j := range columns {
			to[k][at] = from[rows[at]][j]
		}
	}
}

func (v view) copyList(c, part *Costs, rows, columns []int32) {
	rowAt, columnAt := places(rows, c.Rows), places(columns, c.Columns)
	for k, cost := range c.Cost {
		if i, j := rowAt[c.Row[k]], columnAt[c.Column[k]]; i != none && j != none {
			part.Row, part.Column = append(part.Row, i), append(part.Column, j)
			part.Cost = append(part.Cost, scaled(cost, v.factor))
		}
	}
	if v.transposed {
		part.Row, part.Column = part.Column, part.Row
	}
}

func scaled(cost, factor float64) float64 {
	if cost *= factor; cost < -math.MaxFloat64 && factor < 0 {
		return inf
	}
	return cost
}

func orAll(picked []int32, n int) []int32 {
	if picked != nil {
		return picked
	}
	picked = make([]int32, n)
	for i := range picked {
		picked[i] = int32(i)
	}
	return picked
}

// places inverts a choice among n.
func places(picked []int32, n int) []int32 {
	place := filled[int32](n, none)
	for at, i := range picked {
		place[i] = int32(at)
	}
	return place
}

func filled[T any](n int, value T) []T { return slices.Repeat([]T{value}, n) }
