package grid

import "github.com/tsgpu/tsgpu/internal/ir"

// The operators of one step's edges, each of which is listed at the point that it leaves.

// Picking returns the stencil that takes the flows of the step at an index from the edge space of
// Incidence, in the units in which B adds them up.
func (b Box) Picking(edges *ir.Space, index int, step Step) *ir.Matrix {
	return b.onEdges("pick", edges, step.Offset, func(p Point, add func(int, float64)) {
		add(index*b.Space.Size+b.index(p), 1/step.Weight)
	})
}

// Leaving returns the stencil that keeps the points that have an edge, and zeroes the rest.
func (b Box) Leaving(offset Point) *ir.Matrix {
	return b.onEdges("leaving", b.Space, offset, func(p Point, add func(int, float64)) { add(b.index(p), 1) })
}

// Falls returns the stencil of the differences along the edges.
func (b Box) Falls(offset Point) *ir.Matrix {
	return b.onEdges("falls", b.Space, offset, func(p Point, add func(int, float64)) {
		add(b.index(p), 1)
		add(b.index(p.plus(offset)), -1)
	})
}

// Lines returns the lines that the edges form.
func (b Box) Lines(offset Point) *ir.Lines {
	return &ir.Lines{Space: b.Space, Shape: b.Shape, Offset: offset, Pitch: b.Pitch}
}

func (b Box) onEdges(name string, cols *ir.Space, offset Point, entries func(Point, func(int, float64))) *ir.Matrix {
	m := &ir.Matrix{Name: name, Rows: b.Space, Cols: cols, Layout: ir.Stencil}
	rule{b, reachOf([]Step{{Offset: offset}}), b.index, func(p Point, add func(int, float64)) {
		if b.has(p.plus(offset)) {
			entries(p, add)
		}
	}}.appendTo(m)
	return m
}

// Edges returns the number of edges that a step makes.
func (b Box) Edges(offset Point) int {
	count := 1
	for axis, o := range offset {
		count *= max(0, b.Shape[axis]-max(o, -o))
	}
	return count
}

// Axis returns the axis that the step is a unit along, if it is one.
func (s Step) Axis() (axis int, isUnit bool) {
	for axis, o := range s.Offset {
		var unit Point
		if unit[axis] = o; o*o == 1 && s.Offset == unit {
			return axis, true
		}
	}
	return 0, false
}
