package points

import (
	"context"
	"math"

	"github.com/viterin/vek/vek32"
)

const (
	// tile sites are tried against a block of queries at a time, which keeps both in the cache.
	tile = 64
	// serialProduct is the size of a product, in multiplications, from which vek starts threads of its own.
	serialProduct = 100_000
	// singleRange bounds a squared length, and its inverse, far inside the range of float32.
	singleRange = 0x1p80
)

// scanList tries every site for each query.
func (t *Tree) scanList(ctx context.Context, queries Set, lists []shortlist) {
	distance := t.sites.Measure()
	var block *sieveBlock
	if t.sieve != nil {
		block = t.sieve.load(queries)
	}
	for first := 0; first < len(t.value) && ctx.Err() == nil; first += tile {
		values := t.value[first:min(first+tile, len(t.value))]
		if block != nil {
			block.multiply(first)
		}
		for q := range lists {
			list, p := &lists[q], queries.At(q)
			for i := 0; i < len(values); i++ {
				if block != nil {
					if i = block.next(q, first, i, values, list.bar); i == len(values) {
						break
					}
				}
				if sum := values[i] + distance(p, t.sites.At(first+i)); sum < list.bar {
					list.enter(int32(first+i), sum)
				}
			}
		}
	}
}

// sieve rules out most pairs under L2 by |p − q|² = |p|² + |q|² − 2p·q, with the dot products from a
// product of float32 matrices. It allows for all their rounding (Higham, Accuracy and Stability of
// Numerical Algorithms, section 3.1), so it never hides a pair that float64 would have taken.
type sieve struct {
	centre []float64
	scale  float64
	// tiles holds the sites, centred and scaled, a tile at a time and within it an axis at a time.
	tiles []float32
	// squares are their squared lengths, less that allowance.
	squares []float64
}

func newSieve(sites Set) *sieve {
	n, dim := sites.Len(), sites.Dim
	s := &sieve{centre: make([]float64, dim), squares: make([]float64, n)}
	for i := range n {
		for axis, x := range sites.At(i) {
			s.centre[axis] += x / float64(n)
		}
	}
	widest := 0x1p-400
	for i := range n {
		widest = max(widest, chebyshev(sites.At(i), s.centre))
	}
	s.scale, s.tiles = math.Ldexp(1, -math.Ilogb(widest)), make([]float32, (n+tile-1)/tile*tile*dim)
	for i := range n {
		s.squares[i] = s.narrow(s.tiles[i/tile*tile*dim+i%tile:], tile, sites.At(i))
	}
	return s
}

// narrow stores a point with a stride, and returns its entry in squares.
func (s *sieve) narrow(into []float32, stride int, p []float64) (square float64) {
	for axis, x := range p {
		x = (x - s.centre[axis]) * s.scale
		if square += x * x; math.Abs(x) > 0x1p-62 { // smaller products would be subnormal, and slow
			into[axis*stride] = float32(x)
		}
	}
	if square > singleRange {
		return math.NaN() // which rules out nothing
	}
	return square*(1-float64(len(p)+8)*0x1p-23) - float64(len(p))/singleRange
}

// sieveBlock is a sieve's view of a few queries.
type sieveBlock struct {
	*sieve
	queries, dots []float32
	querySquares  [queryBlock]float64
}

func (s *sieve) load(queries Set) *sieveBlock {
	b := &sieveBlock{sieve: s, queries: make([]float32, len(queries.Coordinates))}
	b.dots = make([]float32, queries.Len()*tile)
	for q := range queries.Len() {
		b.querySquares[q] = s.narrow(b.queries[q*queries.Dim:], 1, queries.At(q))
	}
	return b
}

// multiply finds the dot products with the tile that begins at a site.
func (b *sieveBlock) multiply(first int) {
	dim := len(b.centre)
	rows, count := max(1, (serialProduct-1)/(tile*dim)), len(b.queries)/dim
	for q := 0; q < count; q += rows {
		end := min(count, q+rows)
		vek32.MatMul_Into(b.dots[q*tile:end*tile], b.queries[q*dim:end*dim], b.tiles[first*dim:][:tile*dim], dim)
	}
}

// next returns the first site of that tile, from i on, whose value + distance may be below the bar.
func (b *sieveBlock) next(q, first, i int, values []float64, bar float64) int {
	dots, squares := b.dots[q*tile:][:len(values)], b.squares[first:][:len(values)]
	own, scale := b.querySquares[q], b.scale
	for ; i < len(values); i++ {
		if room := (bar - values[i]) * scale; !(room*math.Abs(room) <= own+squares[i]-2*float64(dots[i])) {
			break
		}
	}
	return i
}
