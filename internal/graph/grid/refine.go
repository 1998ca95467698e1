package grid

import "github.com/tsgpu/tsgpu/internal/ir"

// RefineEdges returns the stencil that interpolates flows from the edge space of a halved box. Along
// an axis, every other edge is where a coarse one was and the rest lie halfway between two, with no
// flow through the box's sides. Other steps are interpolated as points are.
func RefineEdges(fine, coarse Box, steps []Step, rows, cols *ir.Space) *ir.Matrix {
	m := &ir.Matrix{Name: "P", Rows: rows, Cols: cols, Layout: ir.StencilUp}
	t := transferBetween(fine, coarse)
	if t[2].ratio() == 1 {
		m.Layout = ir.Stencil
	}
	for i, step := range steps {
		edges, first := t, i*coarse.Space.Size
		if axis, isUnit := step.Axis(); isUnit {
			edges[axis].stagger = step.Offset[axis]
		}
		entries := edges.entries(coarse, axisTransfer.sources)
		rule{fine, transferReach, func(p Point) int { return first + t.down(coarse, p) }, func(
			p Point, add func(int, float64),
		) {
			if fine.has(p.plus(step.Offset)) {
				entries(p, func(column int, share float64) { add(first+column, share) })
			}
		}}.withReach(reachOf(steps)).appendTo(m)
	}
	return m
}

func (r rule) withReach(reach int) rule {
	r.reach = max(r.reach, reach)
	return r
}
