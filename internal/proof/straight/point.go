package straight

import (
	"math"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
)

// MostLanes is the number that a Point may have.
const MostLanes = 16

// Point is an approximate answer.
type Point struct {
	// Lanes include the unit step along each axis in use.
	Lanes     []Lane
	Potential []float64
	// Unmoved, under a penalty, is what the flow means to leave of each demand.
	Unmoved []float64
}

// Lane is the flow from each pixel to the one that is an offset further on, or 0 if there is none.
type Lane struct {
	Offset [3]int
	Flow   []float64
}

// sanitize zeroes all that is not a number, or is too large to be more than a divergence.
func (at *Point) sanitize(mostFlow float64) {
	for _, lane := range at.Lanes {
		limit(lane.Flow, mostFlow)
	}
	limit(at.Unmoved, mostFlow)
}

func limit(values []float64, most float64) {
	for i, x := range values {
		if !(math.Abs(x) <= most) {
			values[i] = 0
		}
	}
}

// complete makes the flow route the demand, less what stays unmoved. What it misses passes along the
// axes to the box's last corner, where it is rounding or, under a penalty, stays. excess is scratch.
func (p Problem) complete(at *Point, excess []float64) {
	copy(excess, p.Demand)
	for v, left := range at.Unmoved {
		excess[v] -= left
	}
	for _, lane := range at.Lanes {
		ahead := excess[p.Shift(lane.Offset):]
		for v, f := range lane.Flow[:len(ahead)] {
			excess[v] -= f
			ahead[v] += f
		}
	}
	for axis := 2; axis >= 0; axis-- {
		var unit [3]int
		unit[axis] = 1
		for _, lane := range at.Lanes {
			if lane.Offset == unit {
				drain(lane.Flow, excess, p.Shift(unit), p.Shape[axis])
			}
		}
	}
	if last := len(excess) - 1; p.Penalty > 0 {
		at.Unmoved[last] += excess[last]
	}
}

// drain passes the excess along each line of an axis that is at the far end of all later axes.
func drain(flow, excess []float64, stride, extent int) {
	for first := stride - 1; first < len(flow); first += stride * extent {
		for v := first; v < first+stride*(extent-1); v += stride {
			flow[v] += excess[v]
			excess[v+stride] += excess[v]
		}
	}
}

func total(values []float64) (net, gross float64) {
	var sum, size compensated.Sum
	for _, x := range values {
		sum.Add(x)
		size.Add(math.Abs(x))
	}
	return sum.Value(), size.Value()
}
