package certificate

import (
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/network"
)

// NewOnLattice returns a Certifier that never lists the edges of a lattice, which
// must have the unit step along each axis. It routes residuals along the axes, so it
// suits flows that all but route the demand already.
func NewOnLattice(l network.Lattice, demand []float64, threads int) *Certifier {
	r := &raster{shape: [3]int{1, 1, 1}}
	copy(r.shape[3-len(l.Shape):], l.Shape)
	edges := 0
	for _, step := range l.Steps {
		var offset [3]int
		copy(offset[3-len(step.Offset):], step.Offset)
		d := r.direction(offset, step.Weight, edges)
		r.directions, edges = append(r.directions, d), edges+len(d.rows)*d.count
	}
	return newCertifier(r, demand, threads)
}

// raster repairs flows and potentials on a lattice by sweeps along its rows.
type raster struct {
	shape      [3]int
	directions []direction
	excess     []float64
	levels     []int64
}

// direction is the edges of one step: count of them in each row, from node v to v + shift.
type direction struct {
	offset                  [3]int
	weight                  float64
	rows                    []int // the first From node of each
	count, shift, firstEdge int
}

func (r *raster) direction(offset [3]int, weight float64, firstEdge int) direction {
	d := direction{offset: offset, weight: weight, firstEdge: firstEdge}
	var low, high [3]int
	for axis, o := range offset {
		if low[axis], high[axis] = max(0, -o), r.shape[axis]-max(0, o); low[axis] >= high[axis] {
			return d
		}
	}
	d.count, d.shift = high[2]-low[2], (offset[0]*r.shape[1]+offset[1])*r.shape[2]+offset[2]
	for z := low[0]; z < high[0]; z++ {
		for y := low[1]; y < high[1]; y++ {
			d.rows = append(d.rows, (z*r.shape[1]+y)*r.shape[2]+low[2])
		}
	}
	return d
}

func (d direction) isUnit() bool {
	return d.offset[0]*d.offset[0]+d.offset[1]*d.offset[1]+d.offset[2]*d.offset[2] == 1
}

// onlyAxes reports whether every step is along an axis. The distance is then a sum
// over the axes, and a sweep along one cannot undo the sweep along another.
func (r *raster) onlyAxes() bool {
	return !slices.ContainsFunc(r.directions, func(d direction) bool { return !d.isUnit() })
}

func (d direction) flowOf(flow []float64, row int) []float64 {
	return flow[d.firstEdge+row*d.count:][:d.count]
}

func (r *raster) route(demand, flow, _ []float64, _ int) float64 {
	if r.excess == nil {
		r.excess = pages.Make[float64](len(demand))
	}
	copy(r.excess, demand)
	for _, d := range r.directions {
		for row, first := range d.rows {
			from, to := r.excess[first:][:d.count], r.excess[first+d.shift:][:d.count]
			for i, f := range d.flowOf(flow, row) {
				from[i] -= f
				to[i] += f
			}
		}
	}
	for axis := 2; axis >= 0; axis-- {
		r.drain(flow, axis)
	}
	var cost compensated.Sum
	for _, d := range r.directions {
		var size compensated.Sum
		for _, f := range flow[d.firstEdge:][:len(d.rows)*d.count] {
			size.Add(math.Abs(f))
		}
		cost.AddProduct(d.weight, size.Value())
	}
	return cost.Value()
}

// drain passes every excess along an axis to the far side of the box.
func (r *raster) drain(flow []float64, axis int) {
	for _, d := range r.directions {
		if !d.isUnit() || d.offset[axis] == 0 {
			continue
		}
		for row, first := range d.rows {
			behind, ahead, sign := r.excess[first:][:d.count], r.excess[first+d.shift:][:d.count], float64(d.offset[axis])
			if sign < 0 {
				behind, ahead = ahead, behind
			}
			flows := d.flowOf(flow, row)
			for i := range flows {
				excess := behind[i]
				flows[i], behind[i] = flows[i]+sign*excess, 0
				ahead[i] += excess
			}
		}
		return
	}
}

// levelBits is the precision of the fixed-point potentials: each converts to a float64 exactly.
const levelBits = 52

// lower works in whole multiples of a small power of two, with the weights rounded
// down to such multiples, so that its sums are exact and its minima need no branch.
func (r *raster) lower(potential []float64) {
	if r.levels == nil {
		r.levels = pages.Make[int64](len(potential))
	}
	_, exponent := math.Frexp(Largest(potential))
	const leastExponent = -900 // keeps the quantum and its inverse normal
	quantum := math.Ldexp(1, max(exponent, leastExponent)-levelBits)
	inverse := 1 / quantum
	for v, p := range potential {
		r.levels[v] = int64(math.Floor(p * inverse))
	}
	for changed := true; changed; {
		changed = false
		for _, d := range r.directions {
			changed = d.sweep(r.levels, int64(min(d.weight*inverse, 1<<(levelBits+2)))) || changed
		}
		if r.onlyAxes() {
			break
		}
	}
	for v, level := range r.levels {
		potential[v] = float64(level) * quantum
	}
}

// sweep relaxes the direction's edges towards higher nodes in rising order, and then
// back in falling order, which leaves every one of them feasible.
func (d direction) sweep(levels []int64, weight int64) (changed bool) {
	var moved int64
	low, high := min(0, d.shift), max(0, d.shift)
	for _, first := range d.rows {
		behind, ahead := levels[first+low:][:d.count], levels[first+high:][:d.count]
		for i := range ahead {
			drop := max(0, ahead[i]-weight-behind[i])
			ahead[i], moved = ahead[i]-drop, moved|drop
		}
	}
	for row := len(d.rows) - 1; row >= 0; row-- {
		behind, ahead := levels[d.rows[row]+low:][:d.count], levels[d.rows[row]+high:][:d.count]
		for i := len(behind) - 1; i >= 0; i-- {
			drop := max(0, behind[i]-weight-ahead[i])
			behind[i], moved = behind[i]-drop, moved|drop
		}
	}
	return moved != 0
}
