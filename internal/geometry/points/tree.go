package points

import (
	"math"

	"github.com/tsgpu/tsgpu/internal/base/parallel"
)

const (
	// TreeDim is the largest dimension in which a tree can prune enough to beat a list.
	TreeDim = 6
	// leafSize is the most sites in a leaf: a bound costs about as much as five distances.
	leafSize = 32
	// rounding bounds the error of a cell's bound, relative to the numbers that went into it.
	rounding = 0x1p-49
	// nearest is a distance whose square is about to underflow. Added to a divisor, it keeps slopes below 1.
	nearest = 0x1p-535
	// longestChord keeps the tangent to the arc's length away from the antipode, where it is vertical.
	longestChord = 1.99
)

// Tree is a k-d tree of sites, made for the search of the least value + distance.
//
// Near an optimum that sum is almost constant along whole rays, so a cell's least value and its
// nearest corner prune next to nothing. Instead a cell bounds its values from below by a plane,
// and the distance, which is convex, by its tangent plane. Their slopes cancel along the ray, and
// the bound errs only to second order. A cell's box is sheared to make the coordinates of its
// sites uncorrelated, so it is thin about a slanting curve or surface too.
type Tree struct {
	sites Splitter
	value []float64 // in the tree's order
	cells []cell    // in preorder: a first child follows its parent
	// shape has a row for each cell, which frame explains.
	shape []float64
	row   int
	sieve *sieve // for a list under L2
}

type cell struct {
	begin, end, second int32 // second is the second child, or 0 in a leaf
	// A site at y, in the cell's frame, has a value of at least least, and at least base + slope·y.
	least, base float64
	size        float64 // of the terms in those bounds, for their rounding
}

// frame places a cell's sites at centre + L·y with |y| ≤ half, where L has a unit diagonal and
// shear lists the rows of its lower triangle.
type frame struct{ centre, half, slope, shear []float64 }

func (t *Tree) frame(c int) frame {
	dim := t.sites.Dim
	row := t.shape[c*t.row:][:t.row]
	return frame{row[:dim], row[dim : 2*dim], row[2*dim : 3*dim], row[3*dim:]}
}

// local sets y to the place of p in the frame.
func (f frame) local(y *[TreeDim]float64, p []float64) {
	next := 0
	for i, x := range p {
		x -= f.centre[i]
		for j := range i {
			x -= f.shear[next] * y[j]
			next++
		}
		y[i] = x
	}
}

// NewTree builds the tree of a set that is not empty, in O(n log n) time. Where it would not
// prune, it is a plain list.
func NewTree(sites Set, threads int) *Tree {
	t := &Tree{sites: NewSplitter(sites), value: make([]float64, sites.Len())}
	if !prunes(sites) {
		if sites.Metric == L2 {
			t.sieve = newSieve(sites)
		}
		return t
	}
	t.grow(0, sites.Len())
	t.row = 3*sites.Dim + sites.Dim*(sites.Dim-1)/2
	t.shape = make([]float64, len(t.cells)*t.row)
	t.eachCell(threads, t.enclose)
	return t
}

// prunes reports whether a tree beats a list. Above three dimensions, each takes four times the sites.
func prunes(sites Set) bool {
	return sites.Dim <= 3 || sites.Dim <= TreeDim && sites.Len() >= 1<<(2*sites.Dim+5)
}

func (t *Tree) grow(begin, end int) {
	c := len(t.cells)
	t.cells = append(t.cells, cell{begin: int32(begin), end: int32(end)})
	if end-begin > leafSize {
		middle, _ := t.sites.Split(begin, end)
		t.grow(begin, middle)
		t.cells[c].second = int32(len(t.cells))
		t.grow(middle, end)
	}
}

// eachCell visits all but the root, which a search always opens.
func (t *Tree) eachCell(threads int, visit func(c int)) {
	const batch = 256
	parallel.Each(threads, (len(t.cells)+batch-1)/batch, func(_, i int) {
		for c := max(1, i*batch); c < min(len(t.cells), (i+1)*batch); c++ {
			visit(c)
		}
	})
}

// enclose finds a cell's frame, from the LDLᵀ factors of its sites' covariance.
func (t *Tree) enclose(c int) {
	f, sites := t.frame(c), t.sites.Slice(int(t.cells[c].begin), int(t.cells[c].end))
	count, dim, origin := sites.Len(), sites.Dim, sites.At(0)
	var moment [TreeDim][TreeDim]float64
	var y, mean, pivot [TreeDim]float64
	for s := range count {
		for i, x := range sites.At(s) {
			y[i] = x - origin[i]
			mean[i] += y[i]
			for j := range i + 1 {
				moment[i][j] += y[i] * y[j]
			}
		}
	}
	for i := range dim {
		mean[i] /= float64(count)
		f.centre[i] = origin[i] + mean[i]
		shear := f.shear[i*(i-1)/2:]
		for j := range i + 1 {
			rest := moment[i][j]/float64(count) - mean[i]*mean[j]
			for k := range j {
				rest -= shear[k] * f.shear[j*(j-1)/2+k] * pivot[k]
			}
			if j < i && pivot[j] > 0 {
				shear[j] = rest / pivot[j]
			} else if j == i && rest*float64(count) > 0x1p-30*moment[i][i] { // less is rounding
				pivot[i] = rest
			}
		}
	}
	for s := range count {
		f.local(&y, sites.At(s))
		for i, half := range f.half {
			if math.Abs(y[i]) > half {
				f.half[i] = math.Abs(y[i])
			}
		}
	}
}

// fit finds the plane under a cell's values: the least-squares one, lowered.
func (t *Tree) fit(c int) {
	at, f := &t.cells[c], t.frame(c)
	sites, values := t.sites.Slice(int(at.begin), int(at.end)), t.value[at.begin:at.end]
	var y, sum, squares [TreeDim]float64
	mean := 0.0
	for _, v := range values {
		mean += v
	}
	mean /= float64(len(values))
	for s, v := range values {
		f.local(&y, sites.At(s))
		for i := range f.slope {
			sum[i] += y[i] * (v - mean)
			squares[i] += y[i] * y[i]
		}
	}
	size := 0.0
	for i := range f.slope {
		if f.slope[i] = 0; squares[i] > 0x1p-900 {
			f.slope[i] = sum[i] / squares[i]
		}
		size += math.Abs(f.slope[i]) * f.half[i]
	}
	least, base := math.Inf(1), math.Inf(1)
	for s, v := range values {
		if v < least {
			least = v
		}
		f.local(&y, sites.At(s))
		for i, g := range f.slope {
			v -= g * y[i]
		}
		if v < base {
			base = v
		}
	}
	at.least, at.base, at.size = least, base, size+math.Abs(base)+math.Abs(least)
}

// bound returns a lower bound on value + distance from q over a cell's sites, and how far
// rounding may have raised it.
func (t *Tree) bound(c int, q []float64) (bound, margin float64) {
	switch euclidean := t.sites.Metric == L2; {
	case euclidean && len(q) == 2:
		return t.cells[c].bound2((*[7]float64)(t.shape[7*c:]), q[0], q[1])
	case euclidean && len(q) == 3:
		return t.cells[c].bound3((*[12]float64)(t.shape[12*c:]), q[0], q[1], q[2])
	}
	at, f := &t.cells[c], t.frame(c)
	var u [TreeDim]float64
	reach, steepness := tangent(t.sites.Metric, &u, q, f.centre)
	var flat, tilted float64
	for j, half := range f.half {
		along := u[j]
		for i := j + 1; i < len(q); i++ {
			along += f.shear[i*(i-1)/2+j] * u[i]
		}
		along *= steepness
		flat += math.Abs(along) * half
		tilted += math.Abs(f.slope[j]-along) * half
	}
	return at.finish(reach, flat, tilted)
}

// bound2 is bound for L2 in the plane, unrolled: it is most of a search.
func (c *cell) bound2(f *[7]float64, x, y float64) (bound, margin float64) {
	x, y = x-f[0], y-f[1]
	reach := math.Sqrt(x*x + y*y)
	steepness := 1 / (reach + nearest)
	u, v := (x+f[6]*y)*steepness, y*steepness
	return c.finish(reach, math.Abs(u)*f[2]+math.Abs(v)*f[3], math.Abs(f[4]-u)*f[2]+math.Abs(f[5]-v)*f[3])
}

// bound3 is the same in space.
func (c *cell) bound3(f *[12]float64, x, y, z float64) (bound, margin float64) {
	x, y, z = x-f[0], y-f[1], z-f[2]
	reach := math.Sqrt(x*x + y*y + z*z)
	steepness := 1 / (reach + nearest)
	u, v, w := (x+f[9]*y+f[10]*z)*steepness, (y+f[11]*z)*steepness, z*steepness
	return c.finish(reach, math.Abs(u)*f[3]+math.Abs(v)*f[4]+math.Abs(w)*f[5],
		math.Abs(f[6]-u)*f[3]+math.Abs(f[7]-v)*f[4]+math.Abs(f[8]-w)*f[5])
}

// finish takes the distance to the centre, and how far the tangent plane falls across the cell:
// by itself, and added to the plane under the values.
func (c *cell) finish(reach, flat, tilted float64) (bound, margin float64) {
	return reach + max(c.least-flat, c.base-tilted), rounding * (c.size + flat + math.Abs(reach))
}

// tangent bounds the distance from q to any centre + x from below by reach − steepness·u·x.
func tangent(metric string, u *[TreeDim]float64, q, centre []float64) (reach, steepness float64) {
	switch metric {
	case L1:
		for i, x := range q {
			u[i] = math.Copysign(1, x-centre[i])
			reach += math.Abs(x - centre[i])
		}
		return reach, 1
	case LInf:
		axis := 0
		for i, x := range q {
			if offset := math.Abs(x - centre[i]); offset > reach {
				axis, reach = i, offset
			}
		}
		u[axis] = math.Copysign(1, q[axis]-centre[axis])
		return reach, 1
	}
	for i, x := range q {
		u[i] = x - centre[i]
		reach += u[i] * u[i]
	}
	if reach = math.Sqrt(reach); metric == L2 {
		return reach, 1 / (reach + nearest)
	}
	// An arc's length is a convex function of its chord.
	chord := min(reach, longestChord)
	cos := math.Sqrt((1 - chord/2) * (1 + chord/2))
	return EarthRadius * (2*math.Atan(chord/2/cos) + (reach-chord)/cos), EarthRadius / (cos * (reach + nearest))
}
