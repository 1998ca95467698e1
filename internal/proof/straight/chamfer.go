package straight

import (
	"context"
	"math"

	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/geometry/stencil"
)

const (
	// levelBits is the precision of the fixed-point potentials: each converts to a float64 exactly.
	levelBits = 50
	// unreached is above every level, and far from overflow.
	unreached = 1 << 60
	// mostSteps bounds the work for a pixel. It admits a stretch of 0.2% in space, and 1e-5 in the plane.
	mostSteps = 2048
)

// chamfer is a distance that nowhere exceeds the Euclidean one and falls short of it by at most
// a known ratio: that of the shortest paths over a stencil, divided by their stretch. Potentials
// that are feasible for it hold for every pair of pixels.
//
// Its c-transform needs no search. The steps of a path that never turns back may be taken in any
// order, so two raster sweeps for each axis find them all, in O(pixels × steps). See Borgefors,
// Distance transformations in digital images, 1986. Lengths are whole multiples of a quantum,
// rounded down, so that every sum is exact.
type chamfer struct {
	Box
	stretch, quantum float64
	margin           int       // of unreached levels before and after each row
	steps            [3][]step // by their first axis with an offset, which is positive
}

type step struct {
	offset [3]int
	length int64
}

// newChamfer returns a distance whose stretch is at most 1 + slack, if that is affordable. Its levels
// can hold a potential as large as the penalty. It is nil if ctx ends.
func newChamfer(ctx context.Context, b Box, slack, penalty float64) *chamfer {
	request := stencil.Request{
		Shape: b.Shape[:], Spacing: b.Spacing[:], Norm: stencil.Euclidean, Slack: slack,
		Reach: math.MaxInt, MaxSteps: mostSteps, MaxEdges: math.MaxInt, Cancelled: func() bool { return ctx.Err() != nil },
	}
	s, affordable := stencil.Build(request)
	for !affordable {
		if ctx.Err() != nil {
			return nil
		}
		request.Slack *= 1.5
		s, affordable = stencil.Build(request)
	}
	_, exponent := math.Frexp(max(2*b.diameter(), penalty))
	const rounding = 1 + 0x1p-36 // of the lengths, and of the coordinates that a verifier takes them from
	c := &chamfer{Box: b, stretch: s.Stretch * rounding, quantum: math.Ldexp(1, exponent-levelBits)}
	for _, given := range s.Steps {
		offset, axis := [3]int(given.Offset), 0
		for offset[axis] == 0 {
			axis++
		}
		c.steps[axis] = append(c.steps[axis], step{offset, int64(given.Weight / c.stretch / c.quantum)})
		c.margin = max(c.margin, offset[2], -offset[2])
	}
	return c
}

// levels are potentials in quanta, each row between two margins.
type levels []int64

func (c *chamfer) newLevels() levels {
	l := pages.Make[int64](c.rows()*(c.Shape[2]+c.margin) + c.margin)
	for i := range l {
		l[i] = unreached
	}
	return l
}

// row returns a row of levels, moved along by shift.
func (c *chamfer) row(l levels, row, shift int) []int64 {
	return l[c.margin+row*(c.Shape[2]+c.margin)+shift:][:c.Shape[2]]
}

func (c *chamfer) rows() int { return c.Shape[0] * c.Shape[1] }

// lower replaces each level by the least, over all pixels, of the level there plus the distance.
func (c *chamfer) lower(ctx context.Context, l levels) {
	rows := c.rows()
	for _, s := range c.steps[2] {
		for row := range rows {
			sweepRow(c.row(l, row, 0), s.length)
		}
	}
	for axis := 1; axis >= 0; axis-- {
		for row := 0; row < rows && ctx.Err() == nil; row++ {
			c.pull(l, row, c.steps[axis], -1)
		}
		for row := rows - 1; row >= 0 && ctx.Err() == nil; row-- {
			c.pull(l, row, c.steps[axis], 1)
		}
	}
}

// sweepRow takes the unit step, the only one within a row, both ways.
func sweepRow(row []int64, length int64) {
	last := int64(unreached)
	for x, level := range row {
		last = min(level, last+length)
		row[x] = last
	}
	for x := len(row) - 1; x >= 0; x-- {
		last = min(row[x], last+length)
		row[x] = last
	}
}

// pull lowers a row from those that the steps reach, forwards or backwards, four at a time.
func (c *chamfer) pull(l levels, row int, steps []step, way int) {
	var from [4][]int64
	var length [4]int64
	into, z, y, held := c.row(l, row, 0), row/c.Shape[1], row%c.Shape[1], 0
	for _, s := range steps {
		z, y := z+way*s.offset[0], y+way*s.offset[1]
		if uint(z) >= uint(c.Shape[0]) || uint(y) >= uint(c.Shape[1]) {
			continue
		}
		from[held], length[held] = c.row(l, z*c.Shape[1]+y, way*s.offset[2]), s.length
		if held++; held == len(from) {
			lowerByFour(into, &from, &length)
			held = 0
		}
	}
	if held > 0 {
		for ; held < len(from); held++ {
			from[held], length[held] = from[0], length[0]
		}
		lowerByFour(into, &from, &length)
	}
}

func lowerByFour(into []int64, from *[4][]int64, length *[4]int64) {
	a, b, c, d := from[0][:len(into)], from[1][:len(into)], from[2][:len(into)], from[3][:len(into)]
	la, lb, lc, ld := length[0], length[1], length[2], length[3]
	for x, level := range into {
		into[x] = min(level, a[x]+la, b[x]+lb, c[x]+lc, d[x]+ld)
	}
}
