package verify

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/network"
)

// Stretch returns the most by which a shortest path on a lattice exceeds the distance between
// its ends, as a ratio. The distance is the ℓp norm, for p of 1, 2 or +Inf, with a pixel's size
// along each axis. It is a *Fault if a step is shorter than that distance, or lacks a mirror image.
//
// By that symmetry, the paths from one corner that never turn back stand for all. It takes time in
// proportion to the lattice's edges.
func Stretch(ctx context.Context, l network.Lattice, spacing []float64, p float64) (float64, error) {
	shape, size := lastOfThree(l.Shape, 1), lastOfThree(spacing, 1)
	norm := func(offset [3]int) float64 {
		z, y, x := float64(offset[0])*size[0], float64(offset[1])*size[1], float64(offset[2])*size[2]
		switch p {
		case 1:
			return z + y + x
		case 2:
			return math.Sqrt(z*z + y*y + x*x)
		}
		return max(z, y, x)
	}
	steps, err := forwardSteps(l, norm)
	if err != nil {
		return 0, err
	}
	worst, path := 1.0, make([]float64, shape[0]*shape[1]*shape[2])
	for v := 1; v < len(path); v++ {
		if err := poll(ctx, v); err != nil {
			return 0, err
		}
		at := [3]int{v / shape[2] / shape[1], v / shape[2] % shape[1], v % shape[2]}
		path[v] = math.Inf(1)
		for _, step := range steps {
			if o := step.offset; o[0] <= at[0] && o[1] <= at[1] && o[2] <= at[2] {
				path[v] = min(path[v], path[v-(o[0]*shape[1]+o[1])*shape[2]-o[2]]+step.weight)
			}
		}
		worst = max(worst, path[v]/norm(at))
	}
	rounding := 1 + float64(shape[0]+shape[1]+shape[2])*0x1p-53 // half an ulp for each step of a path
	if worst <= rounding {
		return 1, nil
	}
	return worst * rounding, nil
}

type latticeStep struct {
	offset [3]int
	weight float64
}

// forwardSteps returns the steps with no negative offset, having checked all against the norm and their mirror images.
func forwardSteps(l network.Lattice, norm func([3]int) float64) (forward []latticeStep, err error) {
	present := map[latticeStep]bool{}
	for _, step := range l.Steps {
		o := lastOfThree(step.Offset, 0)
		present[latticeStep{o, step.Weight}], present[latticeStep{[3]int{-o[0], -o[1], -o[2]}, step.Weight}] = true, true
	}
	for step := range present {
		for axis := range step.offset {
			mirrored := step
			if mirrored.offset[axis] *= -1; !present[mirrored] {
				return nil, fault(nil, "the lattice has the step %v but not %v", step.offset, mirrored.offset)
			}
		}
		if slices.Min(step.offset[:]) < 0 {
			continue
		}
		if length := norm(step.offset); step.weight < length*(1-excessAllowed) {
			return nil, fault(nil, "the step %v weighs %v but is %v long", step.offset, step.weight, length)
		}
		forward = append(forward, step)
	}
	return forward, nil
}

func lastOfThree[T any](values []T, fill T) [3]T {
	three := [3]T{fill, fill, fill}
	copy(three[3-len(values):], values)
	return three
}
