package cuda

import (
	"math"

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
func (im *image) addVector(v *ir.Variable) []int {
	first := im.reserve(vectorWords(v.Space)) + ir.Guard
	im.later(func(words []uint32) { putFloats(words[first:], v.Fixed) })
	return []int{first}
}

// addMatrix returns the positions of a matrix's arrays, in the order of its struct in the prelude.
func (im *image) addMatrix(m *ir.Matrix) []int {
	if m.Layout.IsStencil() {
		return im.addStencil(m)
	}
	return im.addSliced(m)
}

func (im *image) addStencil(m *ir.Matrix) []int {
	const patternWords, termWords = 3, 1 + ir.SliceRows
	slicesAt, termsAt := im.reserve(patternWords*len(m.Slices)), im.reserve(termWords*len(m.Terms))
	im.later(func(words []uint32) {
		for s, slice := range m.Slices {
			putInts(words[slicesAt+patternWords*s:], int(slice.Base), int(slice.First), int(slice.Last))
		}
		for t, term := range m.Terms {
			putInts(words[termsAt+termWords*t:], int(term.Offset))
			putFloats(words[termsAt+termWords*t+1:], term.Coefficient[:])
		}
	})
	return []int{slicesAt, termsAt}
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
