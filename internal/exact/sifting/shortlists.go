package sifting

import (
	"math"

	"github.com/tsgpu/tsgpu/internal/base/radix"
	"github.com/tsgpu/tsgpu/network"
)

// shortlists keep the least keys offered to each node.
type shortlists struct {
	keys    []uint64 // ascending for each node
	bar     []uint64 // each node's last key
	stretch float64  // the greatest fall in potential along an edge, over its weight, or 1
}

// lcgMultiplier is Knuth's, for a linear congruential generator whose high bits are good.
const lcgMultiplier = 6364136223846793005

const noKey = math.MaxUint64

// An edge's key has the leading bits of its slack and then its number, multiplied so that ties fall evenly.
const scatter, gather = 0x9e3779b1, 0x0e8b2f51 // inverses modulo 2³²

func keyOf(slack float64, edge int) uint64 {
	return radix.Bits(slack)&^math.MaxUint32 | uint64(uint32(edge)*scatter)
}

func edgeOf(key uint64) int32 { return int32(uint32(key) * gather) }

func (l *shortlists) reset(nodes int) {
	if l.keys == nil {
		l.keys, l.bar = make([]uint64, nodes*listLength), make([]uint64, nodes)
	}
	for _, keys := range [][]uint64{l.keys, l.bar} {
		for at := range keys {
			keys[at] = noKey
		}
	}
	l.stretch = 1
}

func (l *shortlists) insert(v int32, key uint64) {
	list := l.keys[int(v)*listLength:][:listLength]
	at := len(list) - 1
	for ; at > 0 && list[at-1] > key; at-- {
		list[at] = list[at-1]
	}
	list[at] = key
	l.bar[v] = list[len(list)-1]
}

// scan offers one in stride of the edges of a range to both their ends.
func (l *shortlists) scan(g *network.Graph, potential []float64, begin, end, stride int) {
	from, to, weight := g.Columns()
	from, to, weight = from[:end], to[:end], weight[:end]
	bar, stretch := l.bar[:len(potential)], 1.0 // afresh, so that its rounding is the same on any thread
	for e, seed := begin, uint64(begin+stride); e < end; e++ {
		if stride > 1 { // skip stride − 1 edges on average
			seed = seed*lcgMultiplier + 1
			if e += int(seed >> 32 * uint64(2*stride-1) >> 32); e >= end {
				break
			}
		}
		u, v, w := from[e], to[e], weight[e]
		if u == v {
			continue
		}
		fall := math.Abs(potential[u] - potential[v])
		if fall > stretch*w {
			stretch = max(stretch, fall/w)
		}
		key := keyOf(w-fall, e)
		if key < bar[u] {
			l.insert(u, key)
		}
		if key < bar[v] {
			l.insert(v, key)
		}
	}
	l.stretch = max(l.stretch, stretch)
}
