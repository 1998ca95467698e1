package graphs

import (
	"context"
	"math"
)

// merged is a list as plain edges, one for each pair of neighbours, and how well that describes it.
type merged struct {
	from, to []int32
	weight   []float64 // the cheapest either way

	opposed   int // rows that have an opposite row
	pairs     int // of nodes, joined both ways
	differing int // of those, with another least weight each way
	// lopsided is the first pair whose two directions differ in their least weight, or that lacks one.
	lopsided *pair
}

// pair is the cheapest arc each way between a node and a higher one.
type pair struct {
	low, high int32
	rows      int
	up, down  float64 // +Inf if there is none
}

// merge orders the edges by their lower node. For a directed list it stops at the first lopsided pair.
func (a *arcList) merge(ctx context.Context) (*merged, error) {
	room := len(a.from)
	if a.directed {
		room /= 2
	}
	m := &merged{from: make([]int32, 0, room), to: make([]int32, 0, room), weight: make([]float64, 0, room)}
	return m, a.eachPair(ctx, func(p pair) bool {
		if max(p.up, p.down) < math.Inf(1) {
			if m.opposed, m.pairs = m.opposed+p.rows, m.pairs+1; p.up != p.down {
				m.differing++
			}
		}
		if p.up != p.down && m.lopsided == nil {
			m.lopsided = new(p)
		}
		m.from, m.to, m.weight = append(m.from, p.low), append(m.to, p.high), append(m.weight, min(p.up, p.down))
		return !a.directed || m.lopsided == nil
	})
}

// eachPair visits each pair of distinct neighbours once, in O(n + m), until a visit returns false.
func (a *arcList) eachPair(ctx context.Context, visit func(pair) bool) error {
	const nodesPerCheck = 1 << 14
	start, order := a.byLowerNode()
	place := make([]int32, a.labels.count) // of a node in pairs; stale unless pairs agrees
	var pairs []pair
	for low := range int32(a.labels.count) {
		if low%nodesPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		pairs = pairs[:0]
		for _, arc := range order[start[low]:start[low+1]] {
			high := max(a.from[arc], a.to[arc])
			if high == low {
				continue
			}
			if at := int(place[high]); at >= len(pairs) || pairs[at].high != high {
				place[high] = int32(len(pairs))
				pairs = append(pairs, pair{low, high, 0, math.Inf(1), math.Inf(1)})
			}
			p, both := &pairs[place[high]], a.twoWay != nil && a.twoWay[arc]
			if p.rows++; both || a.from[arc] == low {
				p.up = min(p.up, a.weight[arc])
			}
			if both || a.from[arc] != low {
				p.down = min(p.down, a.weight[arc])
			}
		}
		for _, p := range pairs {
			if !visit(p) {
				return nil
			}
		}
	}
	return nil
}

// byLowerNode sorts the arcs by counting: those whose lower end is v are order[start[v]:start[v+1]].
func (a *arcList) byLowerNode() (start, order []int32) {
	start, order = make([]int32, a.labels.count+2), make([]int32, len(a.from))
	for arc, from := range a.from {
		start[min(from, a.to[arc])+2]++
	}
	for v := 2; v < len(start); v++ {
		start[v] += start[v-1]
	}
	for arc, from := range a.from {
		next := &start[min(from, a.to[arc])+1]
		order[*next] = int32(arc)
		*next++
	}
	return start, order
}
