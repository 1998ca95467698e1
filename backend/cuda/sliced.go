package cuda

import (
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudac"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// longRowLines is what handing a row to the whole warp costs beyond its entries, in
// lines: it loads the row's bounds and makes five shuffles.
const longRowLines = 4

// The sizes of the prelude's Sliced::Slice and Sliced::LongRow.
const sliceWords, longRowWords = 2, 3

// sliced lays out compressed rows as the prelude's Sliced: every slice's lines, and
// then those of the long rows. Rows keep their order, because a kernel fuses several
// matrices and vectors over the same rows.
type sliced struct {
	*ir.Matrix
	widths                         []int // the lines of each slice
	sliceLines, allLines, longRows int

	slicesAt, longRowsAt, columnsAt, valuesAt int
}

func (im *image) addSliced(m *ir.Matrix) []int {
	s := &sliced{Matrix: m}
	s.chooseWidths()
	s.slicesAt, s.longRowsAt = im.reserve(sliceWords*(len(s.widths)+1)), im.reserve(longRowWords*s.longRows)
	s.columnsAt = im.reserve(s.allLines * cudac.Warp)
	if m.Layout == ir.Weighted {
		s.valuesAt = im.reserve(s.allLines * cudac.Warp)
	}
	im.later(s.write)
	return []int{s.slicesAt, s.longRowsAt, s.columnsAt, s.valuesAt}
}

func (s *sliced) chooseWidths() {
	lengths := make([]int, 0, cudac.Warp)
	for first := 0; first < s.Rows.Size; first += cudac.Warp {
		lengths = lengths[:0]
		for row := first; row < min(first+cudac.Warp, s.Rows.Size); row++ {
			lengths = append(lengths, int(s.Start[row+1]-s.Start[row]))
		}
		width := cheapestWidth(lengths)
		lines, longRows := linesAtWidth(lengths, width)
		s.widths = append(s.widths, width)
		s.sliceLines, s.allLines, s.longRows = s.sliceLines+width, s.allLines+lines, s.longRows+longRows
	}
}

func (s *sliced) write(words []uint32) {
	for i := range s.allLines * cudac.Warp {
		words[s.columnsAt+i] = uint32(s.Cols.Size)
	}
	line, longLine, longRow := 0, s.sliceLines, 0
	for slice, width := range s.widths {
		for lane := range min(cudac.Warp, s.Rows.Size-slice*cudac.Warp) {
			first, end := s.Start[slice*cudac.Warp+lane], s.Start[slice*cudac.Warp+lane+1]
			cut := first + min(end-first, int32(width))
			s.place(words, first, cut, line*cudac.Warp+lane, cudac.Warp)
			if cut < end {
				s.place(words, cut, end, longLine*cudac.Warp, 1)
				endLine := longLine + linesFor(int(end-cut))
				putInts(words[s.longRowsAt+longRowWords*longRow:], lane, longLine, endLine)
				longLine, longRow = endLine, longRow+1
			}
		}
		line += width
		putInts(words[s.slicesAt+sliceWords*(slice+1):], line, longRow)
	}
}

// place writes the entries from first to end, a stride apart.
func (s *sliced) place(words []uint32, first, end int32, at, stride int) {
	for k := first; k < end; k, at = k+1, at+stride {
		words[s.columnsAt+at] = uint32(s.Column[k])
		if s.Layout == ir.Weighted {
			words[s.valuesAt+at] = math.Float32bits(s.Value[k])
		}
	}
}

// cheapestWidth returns the width at which a warp gets through the rows soonest.
func cheapestWidth(lengths []int) int {
	best := slices.Max(lengths)
	bestCost := best
	try := func(width int) {
		if width+longRowLines+1 >= bestCost {
			return
		}
		if lines, longRows := linesAtWidth(lengths, width); lines+longRows*longRowLines < bestCost {
			best, bestCost = width, lines+longRows*longRowLines
		}
	}
	try(0)
	for _, length := range lengths {
		try(length)
	}
	return best
}

func linesAtWidth(lengths []int, width int) (lines, longRows int) {
	lines = width
	for _, length := range lengths {
		if length > width {
			lines, longRows = lines+linesFor(length-width), longRows+1
		}
	}
	return lines, longRows
}

func linesFor(entries int) int { return (entries + cudac.Warp - 1) / cudac.Warp }
