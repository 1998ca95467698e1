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
	perRow := r.rows.Pitch / ir.SliceRows
	if m.Slices == nil { // for all the rules that it may get
		m.Slices = pages.Make[ir.Slice](m.Rows.Size / ir.SliceRows)[:0]
	}
	patterns := map[[2]kind][]ir.Slice{}
	for z := range r.rows.Shape[0] {
		for y := range r.rows.Shape[1] {
			key := [2]kind{r.kindOf(0, z, 1), r.kindOf(1, y, 1)}
			if patterns[key] == nil {
				patterns[key] = r.rowPattern(m, z, y, perRow)
			}
			base := int32(r.base(Point{z, y, 0}))
			m.Slices = append(m.Slices, patterns[key]...)
			for i := len(m.Slices) - perRow; i < len(m.Slices); i++ {
				m.Slices[i].Base += base
			}
		}
	}
}

// kind is what sets a coordinate apart: its parity and its distances from both sides, up to reach.
type kind struct{ parity, before, after int }

func (r rule) kindOf(axis, first, count int) kind {
	return kind{first % 2, min(first, r.reach), min(r.rows.Shape[axis]-first-count, r.reach)}
}

// rowPattern returns the slices of one row, with bases relative to the row's.
func (r rule) rowPattern(m *ir.Matrix, z, y, count int) []ir.Slice {
	pattern := make([]ir.Slice, count)
	known := map[kind]ir.Slice{}
	for i := range pattern {
		p := Point{z, y, i * ir.SliceRows}
		key := r.kindOf(2, p[2], ir.SliceRows)
		if _, ok := known[key]; !ok {
			known[key] = r.appendTerms(m, p)
		}
		pattern[i] = known[key]
		pattern[i].Base = int32(r.base(p) - r.base(Point{z, y, 0}))
	}
	return pattern
}

// appendTerms adds the terms of the slice that starts at a point.
func (r rule) appendTerms(m *ir.Matrix, start Point) ir.Slice {
	first, base, lane := len(m.Terms), r.base(start), 0
	add := func(column int, coefficient float64) {
		offset, t := int32(column-base-m.Layout.Reach(lane)), first
		for t < len(m.Terms) && m.Terms[t].Offset != offset {
			t++
		}
		if t == len(m.Terms) {
			m.Terms = append(m.Terms, ir.Term{Offset: offset})
		}
		m.Terms[t].Coefficient[lane] += float32(coefficient)
	}
	for ; lane < min(ir.SliceRows, r.rows.Shape[2]-start[2]); lane++ {
		r.entries(start.plus(Point{0, 0, lane}), add)
	}
	return ir.Slice{First: int32(first), Last: int32(len(m.Terms))}
}
