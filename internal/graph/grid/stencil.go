package grid

import (
	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// rule defines an operator whose rows are the points of a box. Rows further than
// reach from every side must look alike, up to the parity of their coordinates.
type rule struct {
	rows  Box
	reach int
	// base returns the input index that the entries of a slice starting at p are relative to.
	base func(p Point) int
	// entries lists the input indices and coefficients of the row of point p.
	entries func(p Point, add func(column int, coefficient float64))
}

// appendTo adds the rule's rows to a stencil matrix. It evaluates one slice of each kind.
func (r rule) appendTo(m *ir.Matrix) {
	if m.Slices == nil { // for all the rules that it may get
		m.Slices = pages.Make[ir.Slice](m.Rows.Size / ir.SliceRows)[:0]
	}
	perRow, patterns := r.rows.Pitch/ir.SliceRows, map[uint64][]ir.Slice{}
	for z := range r.rows.Shape[0] {
		for y := range r.rows.Shape[1] {
			key := r.kindOf(0, z, 1)<<kindBits | r.kindOf(1, y, 1)
			pattern := patterns[key]
			if pattern == nil {
				pattern = r.rowPattern(m, z, y, perRow)
				patterns[key] = pattern
			}
			base := int32(r.base(Point{z, y, 0}))
			m.Slices = append(m.Slices, pattern...)
			row := m.Slices[len(m.Slices)-perRow:]
			for i := range row {
				row[i].Base += base
			}
		}
	}
}

const kindBits = 32

// kindOf numbers what sets a stretch of coordinates apart: all that are within reach of a side differ,
// and the rest differ only by parity, which matters only to a transfer.
func (r rule) kindOf(axis, first, count int) uint64 {
	switch {
	case first < r.reach || r.rows.Shape[axis]-first-count < r.reach:
		return 2 + uint64(first)
	case r.reach < transferReach:
		return 0
	}
	return uint64(first % 2)
}

// rowPattern returns the slices of one row, with bases relative to the row's.
func (r rule) rowPattern(m *ir.Matrix, z, y, count int) []ir.Slice {
	pattern, rowBase := make([]ir.Slice, count), r.base(Point{z, y, 0})
	for i := range pattern {
		p := Point{z, y, i * ir.SliceRows}
		if i > 0 && r.kindOf(2, p[2], ir.SliceRows) == r.kindOf(2, p[2]-ir.SliceRows, ir.SliceRows) {
			pattern[i] = pattern[i-1]
		} else {
			pattern[i] = r.appendTerms(m, p)
		}
		pattern[i].Base = int32(r.base(p) - rowBase)
	}
	return pattern
}

// appendTerms adds the terms of the slice that starts at a point.
func (r rule) appendTerms(m *ir.Matrix, start Point) ir.Slice {
	first, base := len(m.Terms), r.base(start)
	lane, origin, next := 0, 0, 0
	add := func(column int, coefficient float64) {
		offset, t := int32(column-origin), next // most lanes list their terms in the same order
		if t == len(m.Terms) || m.Terms[t].Offset != offset {
			for t = first; t < len(m.Terms) && m.Terms[t].Offset != offset; {
				t++
			}
		}
		if t == len(m.Terms) {
			m.Terms = append(m.Terms, ir.Term{Offset: offset})
		}
		m.Terms[t].Coefficient[lane] += float32(coefficient)
		next = t + 1
	}
	for ; lane < min(ir.SliceRows, r.rows.Shape[2]-start[2]); lane++ {
		origin, next = base+m.Layout.Reach(lane), first
		r.entries(start.plus(Point{0, 0, lane}), add)
	}
	return ir.Slice{First: int32(first), Last: int32(len(m.Terms))}
}
