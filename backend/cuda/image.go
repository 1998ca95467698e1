package cuda

import (
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudac"
	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// image is the content of a block, put together on the host for a single upload.
// It is laid out first and written later, when its size and its address are known.
type image struct {
	size    int
	writers []func(words []uint32)
}

// reserve makes room for an array, and returns its position.
func (im *image) reserve(words int) int {
	position := im.size
	im.size += wholeLines(words)
	return position
}

// later records a writer, which gets the whole image. What none writes is zero.
func (im *image) later(write func(words []uint32)) { im.writers = append(im.writers, write) }

func (im *image) render() []uint32 {
	words := pages.Make[uint32](im.size)
	for _, write := range im.writers {
		write(words)
	}
	return words
}

// addVector returns the position of a fixed variable's first element.
func (im *image) addVector(v *ir.Variable, lanes int) []int {
	first := im.reserve(vectorWords(v, lanes)) + guardWords(v)
	im.later(func(words []uint32) {
		for i := range len(v.Fixed) * lanes {
			words[first+i] = math.Float32bits(v.Fixed[i/lanes])
		}
	})
	return []int{first}
}

// addMatrix returns the positions of a matrix's arrays, in the order of its struct in the prelude.
func (im *image) addMatrix(m *ir.Matrix) []int {
	if m.Layout.IsStencil() {
		return im.addStencil(m)
	}
	return im.addSliced(m)
}

// addStencil stores each distinct tile of slices once, with bases relative to its first. A lattice
// has few, so next to nothing crosses the bus for it.
func (im *image) addStencil(m *ir.Matrix) []int {
	const termWords = 1 + ir.SliceRows
	var tiles, patterns []int
	known := map[[cudac.TileSlices]ir.Slice]int{}
	for tile := range slices.Chunk(m.Slices, cudac.TileSlices) {
		var relative [cudac.TileSlices]ir.Slice
		for i, slice := range tile {
			relative[i] = ir.Slice{Base: slice.Base - tile[0].Base, First: slice.First, Last: slice.Last}
		}
		if _, met := known[relative]; !met {
			known[relative] = len(known) * cudac.TileSlices
			for _, slice := range relative[:len(tile)] { // only the last tile is short
				patterns = append(patterns, int(slice.Base), int(slice.First), int(slice.Last))
			}
		}
		tiles = append(tiles, int(tile[0].Base), known[relative])
	}
	tilesAt, slicesAt, termsAt := im.reserve(len(tiles)), im.reserve(len(patterns)), im.reserve(termWords*len(m.Terms))
	im.later(func(words []uint32) {
		putInts(words[tilesAt:], tiles...)
		putInts(words[slicesAt:], patterns...)
		for t, term := range m.Terms {
			putInts(words[termsAt+termWords*t:], int(term.Offset))
			putFloats(words[termsAt+termWords*t+1:], term.Coefficient[:])
		}
	})
	return []int{tilesAt, slicesAt, termsAt}
}

// addLongs returns the bounds of an array of 64-bit words. Only the length of what
// content returns now has to be final. Every GPU is little-endian.
func (im *image) addLongs(content func() []uint64) (first, end int) {
	size := 2 * len(content())
	first = im.reserve(size)
	im.later(func(words []uint32) {
		for i, long := range content() {
			words[first+2*i], words[first+2*i+1] = uint32(long), uint32(long>>32)
		}
	})
	return first, first + size
}

func putInts(words []uint32, values ...int) {
	for i, x := range values {
		words[i] = uint32(x)
	}
}

func putFloats(words []uint32, values []float32) {
	for i, x := range values {
		words[i] = math.Float32bits(x)
	}
}
