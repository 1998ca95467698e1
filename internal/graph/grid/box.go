// Package grid writes the operators of a lattice as stencil matrices.
package grid

import (
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/network"
)

// Point is a position or an offset; the last axis varies fastest.
type Point [3]int

// Step joins each point to the one Offset further on.
type Step struct {
	Offset Point
	Weight float64
}

// Grounds reports whether the step has no offset. It then joins each point to a potential of 0.
func (s Step) Grounds() bool { return s.Offset == Point{} }

// Leak returns a point's conductance to the ground.
func Leak(steps []Step) (conductance float64) {
	for _, step := range steps {
		if step.Grounds() {
			conductance += 1 / (step.Weight * step.Weight)
		}
	}
	return conductance
}

// Box is a lattice's points as a device stores them: each row is padded to whole
// slices with points that nothing touches.
type Box struct {
	Shape Point
	Pitch int
	Space *ir.Space

	// coarser has what has been derived from the box, by its shape. A V-cycle's levels and the coarse
	// starts meet the same boxes, and so share their transfers and a device's scratch.
	coarser map[Point]*halving
}

type halving struct {
	Box
	prolong, restrict *ir.Matrix
}

// NewBox returns a box of the shape, with a new space.
func NewBox(name string, shape Point) Box {
	pitch := (shape[2] + ir.SliceRows - 1) / ir.SliceRows * ir.SliceRows
	return Box{shape, pitch, &ir.Space{Name: name, Size: shape[0] * shape[1] * pitch}, map[Point]*halving{}}
}

// Of returns a lattice's shape and those of its steps that make edges, on three axes.
func Of(l network.Lattice) (shape Point, steps []Step) {
	shape = Point{1, 1, 1}
	copy(shape[3-len(l.Shape):], l.Shape)
	for _, s := range l.Steps {
		step, fits := Step{Weight: s.Weight}, true
		copy(step.Offset[3-len(s.Offset):], s.Offset)
		for axis, offset := range step.Offset {
			fits = fits && -shape[axis] < offset && offset < shape[axis]
		}
		if fits {
			steps = append(steps, step)
		}
	}
	return shape, steps
}

// Symmetric reports whether the steps are distinct, include each axis of the shape,
// have positive weights and are unchanged by mirroring any axis.
func Symmetric(shape Point, steps []Step) bool {
	weights := map[Point]float64{}
	for _, step := range steps {
		if _, twice := weights[step.Offset]; twice || step.Weight == 0 || step.Offset == (Point{}) {
			return false
		}
		weights[step.Offset], weights[Point{}.minus(step.Offset)] = step.Weight, step.Weight
	}
	for axis, extent := range shape {
		var unit Point
		unit[axis] = 1
		lopsided := slices.ContainsFunc(steps, func(step Step) bool {
			step.Offset[axis] = -step.Offset[axis]
			return weights[step.Offset] != step.Weight
		})
		if lopsided || extent > 1 && weights[unit] == 0 {
			return false
		}
	}
	return true
}

// Halved returns the box with half as many points, rounded up, along the chosen axes. It
// is the same box each time, so goroutines may not share one.
func (b Box) Halved(name string, halve [3]bool) Box {
	for axis := range halve {
		if halve[axis] {
			b.Shape[axis] = (b.Shape[axis] + 1) / 2
		}
	}
	if b.coarser[b.Shape] == nil {
		b.coarser[b.Shape] = &halving{Box: NewBox(name, b.Shape)}
	}
	return b.coarser[b.Shape].Box
}

// AxisSteps returns the steps along the box's axes whose 1/weight² are the conductances.
func (b Box) AxisSteps(conductance [3]float64) []Step {
	var steps []Step
	for axis, extent := range b.Shape {
		if extent > 1 {
			steps = append(steps, Step{Weight: 1 / math.Sqrt(conductance[axis])})
			steps[len(steps)-1].Offset[axis] = 1
		}
	}
	return steps
}

// Runs calls visit for each row's stretch of points p that have p + offset in the
// box, in order, with the index of the first and their number. Step by step, that is the order of
// network.FromLattice's edges. A device spaces them out, to a whole box a step, so that stencils reach them.
func (b Box) Runs(offset Point, visit func(first, count int)) {
	var low, high Point
	for axis, o := range offset {
		low[axis], high[axis] = max(0, -o), b.Shape[axis]-max(0, o)
	}
	for z := low[0]; z < high[0]; z++ {
		for y := low[1]; y < high[1]; y++ {
			visit(b.index(Point{z, y, low[2]}), high[2]-low[2])
		}
	}
}

// Axes returns the number of axes that are longer than one point.
func (b Box) Axes() (axes int) {
	for _, extent := range b.Shape {
		axes += min(extent-1, 1)
	}
	return axes
}

// Points returns the number of points, padding aside.
func (b Box) Points() int { return b.Shape[0] * b.Shape[1] * b.Shape[2] }

func (b Box) index(p Point) int { return (p[0]*b.Shape[1]+p[1])*b.Pitch + p[2] }

func (b Box) has(p Point) bool {
	return uint(p[0]) < uint(b.Shape[0]) && uint(p[1]) < uint(b.Shape[1]) && uint(p[2]) < uint(b.Shape[2])
}

func (p Point) plus(q Point) Point  { return Point{p[0] + q[0], p[1] + q[1], p[2] + q[2]} }
func (p Point) minus(q Point) Point { return Point{p[0] - q[0], p[1] - q[1], p[2] - q[2]} }
