package points

import (
	"context"
	"math"

	"github.com/tsgpu/tsgpu/internal/base/parallel"
)

const (
	// MaxPartners is the most sites that a transform reports for a query.
	MaxPartners = 8
	// None stands for no site.
	None = -1
	// queryBlock queries go to a thread together. In a tree each starts from the answer to the one
	// before; in a list they stay in the cache while the sites stream past.
	queryBlock = 32
)

// Transform is the c-transform: it lowers least[q] to the least value + distance from query q over
// the sites. Where rounding leaves that in doubt, it errs low by a few units in the last place.
// It also returns, count for each query, the best sites that are below least[q] as it was,
// the best first, and then None.
//
// It is quickest when neighbours in the list of queries are neighbours in space. A query visits the
// leaves along its ray, about n^(1/dim) of them, and fewer if the values leave some slack.
func (t *Tree) Transform(
	ctx context.Context, values []float64, queries Set, least []float64, count, threads int,
) (partners []int32, err error) {
	for i, site := range t.sites.Index {
		t.value[i] = values[site]
	}
	t.eachCell(threads, t.fit)
	partners = make([]int32, count*len(least))
	parallel.Each(threads, (len(least)+queryBlock-1)/queryBlock, func(_, block int) {
		begin, end := block*queryBlock, min(len(least), (block+1)*queryBlock)
		var lists [queryBlock]shortlist
		for q := begin; q < end; q++ {
			lists[q-begin].count, lists[q-begin].bar, lists[q-begin].floor = count, least[q], least[q]
		}
		if t.cells == nil {
			t.scanList(ctx, queries.Slice(begin, end), lists[:end-begin])
		} else {
			t.searchAll(ctx, queries.Slice(begin, end), lists[:end-begin])
		}
		for q := begin; q < end; q++ {
			list := &lists[q-begin]
			least[q] = list.floor
			for i := range count {
				if partners[q*count+i] = None; i < list.length {
					partners[q*count+i] = t.sites.Index[list.site[i]]
				}
			}
		}
	})
	return partners, ctx.Err()
}

// shortlist is the best sites of one query so far.
type shortlist struct {
	bar           float64 // what a site must beat to enter
	floor         float64 // no site that has been ruled on is below it
	length, count int
	site          [MaxPartners]int32
	sum           [MaxPartners]float64
}

// enter adds a site whose sum is below the bar, unless it is listed.
func (l *shortlist) enter(site int32, sum float64) {
	for _, listed := range l.site[:l.length] {
		if listed == site {
			return
		}
	}
	l.length = min(l.length+1, l.count)
	i := l.length - 1
	for ; i > 0 && l.sum[i-1] > sum; i-- {
		l.site[i], l.sum[i] = l.site[i-1], l.sum[i-1]
	}
	l.site[i], l.sum[i], l.floor = site, sum, min(l.floor, sum)
	if l.length == l.count {
		l.bar = l.sum[l.length-1]
	}
}

func (t *Tree) searchAll(ctx context.Context, queries Set, lists []shortlist) {
	if ctx.Err() != nil {
		return
	}
	for q := range lists {
		if q > 0 {
			for _, site := range lists[q-1].site[:lists[q-1].length] {
				t.scan(site, site+1, queries.At(q), &lists[q])
			}
		}
		t.search(0, queries.At(q), &lists[q])
	}
}

// search goes depth first, to the child of the lower bound first. A cell that ties with the bar,
// as far as rounding can tell, is not opened: under L1 whole quadrants tie.
func (t *Tree) search(c int, q []float64, list *shortlist) {
	at := &t.cells[c]
	if at.second == 0 {
		t.scan(at.begin, at.end, q, list)
		return
	}
	near, far := c+1, int(at.second)
	bound, margin := t.bound(near, q)
	farBound, farMargin := t.bound(far, q)
	if farBound < bound {
		near, far, bound, farBound, margin, farMargin = far, near, farBound, bound, farMargin, margin
	}
	if !(bound+margin >= list.bar) {
		t.search(near, q, list)
	} else if bound-margin < list.floor {
		list.floor = bound - margin
	}
	if !(farBound+farMargin >= list.bar) {
		t.search(far, q, list)
	} else if farBound-farMargin < list.floor {
		list.floor = farBound - farMargin
	}
}

// scan tries the sites from begin up to end.
func (t *Tree) scan(begin, end int32, q []float64, list *shortlist) {
	dim := t.sites.Dim
	values, x := t.value[begin:end], t.sites.Coordinates[int(begin)*dim:int(end)*dim]
	switch metric := t.sites.Metric; {
	case metric == L2 && dim == 2:
		qx, qy := q[0], q[1]
		for i, v := range values {
			dx, dy := qx-x[2*i], qy-x[2*i+1]
			if sum := v + math.Sqrt(dx*dx+dy*dy); sum < list.bar {
				list.enter(begin+int32(i), sum)
			}
		}
	case metric == L2 && dim == 3:
		qx, qy, qz := q[0], q[1], q[2]
		for i, v := range values {
			dx, dy, dz := qx-x[3*i], qy-x[3*i+1], qz-x[3*i+2]
			if sum := v + math.Sqrt(dx*dx+dy*dy+dz*dz); sum < list.bar {
				list.enter(begin+int32(i), sum)
			}
		}
	default:
		distance := t.sites.Measure()
		for i, v := range values {
			if sum := v + distance(q, x[i*dim:][:dim]); sum < list.bar {
				list.enter(begin+int32(i), sum)
			}
		}
	}
}
