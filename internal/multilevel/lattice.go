package multilevel

import (
	"fmt"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/graph/grid"
)

// weakAxis is the share of the strongest axis's conductance below which an axis
// is not coarsened: smoothing leaves the error rough along it.
const weakAxis = 0.4

// OnLattice returns the geometric hierarchy of a lattice whose edge along each step
// has conductance 1/weight². The steps must be grid.Symmetric, but for any to the
// ground. It stores no index per point, and takes no pass over the points to build.
func OnLattice(box grid.Box, steps []grid.Step) *Hierarchy {
	// Each coarse level is an axis lattice that dominates the Galerkin product.
	var along [3]float64
	for _, step := range steps {
		for axis, offset := range step.Offset {
			along[axis] += float64(offset*offset) / (step.Weight * step.Weight)
		}
	}
	h := &Hierarchy{}
	for depth := 0; ; depth++ {
		links, diagonal := box.Links(fmt.Sprint("A", depth), steps)
		l := level{links: links, smoother: scalar("smoother", damping/2/diagonal), keep: scalar("keep", 1-damping/2)}
		halve := axesToHalve(box, along)
		if !slices.Contains(halve[:], true) {
			h.levels = append(h.levels, l)
			return h
		}
		coarse := box.Halved(fmt.Sprint("level", depth+1), halve)
		l.connectBoxes(depth, box, coarse)
		h.levels, box = append(h.levels, l), coarse
		along = coarseConductances(along, halve)
		leak := grid.Leak(steps)
		for _, halved := range halve {
			if halved {
				leak *= 2
			}
		}
		if steps = box.AxisSteps(along); leak > 0 {
			steps = append(steps, grid.Step{Weight: 1 / math.Sqrt(leak)})
		}
	}
}

func (l *level) connectBoxes(depth int, fine, coarse grid.Box) {
	if !slices.ContainsFunc([]int{0, 1, 2}, func(axis int) bool { return fine.Shape[axis] == coarse.Shape[axis] }) {
		flatter := fine.Halved(fmt.Sprint("level", depth, "½"), [3]bool{true})
		l.prolongLast, l.restrictFirst = grid.Transfers(depth, fine, flatter)
		fine = flatter
	}
	l.prolong, l.restrict = grid.Transfers(depth, fine, coarse)
}

// axesToHalve picks the strong axes, or none if that would leave a single point.
func axesToHalve(box grid.Box, along [3]float64) (halve [3]bool) {
	strongest := 0.0
	for axis, extent := range box.Shape {
		if extent > 1 {
			strongest = max(strongest, along[axis])
		}
	}
	left := 1
	for axis, extent := range box.Shape {
		if halve[axis] = extent > 1 && along[axis] >= weakAxis*strongest; halve[axis] {
			extent = (extent + 1) / 2
		}
		left *= extent
	}
	if left == 1 {
		return [3]bool{}
	}
	return halve
}

// coarseConductances follows from wires: halving an axis puts two in series along
// it, and two side by side across it.
func coarseConductances(along [3]float64, halve [3]bool) [3]float64 {
	for halved, yes := range halve {
		for axis := range along {
			if yes && axis == halved {
				along[axis] /= 2
			} else if yes {
				along[axis] *= 2
			}
		}
	}
	return along
}
