package plot

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// field holds a value for each cell of a picture, row by row from the top.
type field struct {
	rows, columns int
	values        []float64
}

func newField(rows, columns int) field {
	return field{rows, columns, make([]float64, rows*columns)}
}

// flatten returns the mean over the slices of a volume; a picture is one slice.
func flatten(values []float64, rows, columns int) field {
	f := newField(rows, columns)
	depth := float64(len(values) / len(f.values))
	for i, v := range values {
		f.values[i%len(f.values)] += v / depth
	}
	return f
}

// shrink returns the means over blocks, with at most limit cells along a side.
func (f field) shrink(limit int) field {
	if max(f.rows, f.columns) <= limit {
		return f
	}
	small := newField(min(f.rows, limit), min(f.columns, limit))
	counts := make([]float64, len(small.values))
	for i, v := range f.values {
		cell := i/f.columns*small.rows/f.rows*small.columns + i%f.columns*small.columns/f.columns
		counts[cell]++
		small.values[cell] += (v - small.values[cell]) / counts[cell]
	}
	return small
}

// sample interpolates between cell centres; x and y run from 0 to 1.
func (f field) sample(x, y float64) float64 {
	x = min(max(x*float64(f.columns)-0.5, 0), float64(f.columns-1))
	y = min(max(y*float64(f.rows)-0.5, 0), float64(f.rows-1))
	left, top := int(x), int(y)
	right, bottom := min(left+1, f.columns-1), min(top+1, f.rows-1)
	across := func(row int) float64 {
		a, b := f.values[row*f.columns+left], f.values[row*f.columns+right]
		return a + (x-float64(left))*(b-a)
	}
	return across(top) + (y-float64(top))*(across(bottom)-across(top))
}

func (f field) span() (low, high float64) { return slices.Min(f.values), slices.Max(f.values) }

// banded interpolates the field to a canvas's pixels, and rounds it down to a few even
// levels from 0 to 1. Their borders are its contours.
func (f field) banded(c draw.Canvas, levels float64) field {
	low, high := f.span()
	bands := newField(dots(c.Size().Y), dots(c.Size().X))
	for i := range bands.values {
		x, y := float64(i%bands.columns)+0.5, float64(i/bands.columns)+0.5
		if v := f.sample(x/float64(bands.columns), y/float64(bands.rows)); high > low {
			bands.values[i] = min(math.Floor((v-low)/(high-low)*levels), levels-1) / (levels - 1)
		}
	}
	return bands
}

// paint fills the canvas with the cells, unsmoothed, coloured from low to high.
func (f field) paint(c draw.Canvas, colours ramp, low, high float64) {
	width, height := dots(c.Size().X), dots(c.Size().Y)
	f = f.shrink(max(width, height))
	picture := image.NewNRGBA(image.Rect(0, 0, width, height))
	for y := range height {
		row := f.values[y*f.rows/height*f.columns:]
		for x := range width {
			t := 0.5
			if high > low {
				t = (row[x*f.columns/width] - low) / (high - low)
			}
			picture.SetNRGBA(x, y, colours.at(t))
		}
	}
	c.DrawImage(c.Rectangle, picture)
}

func dots(l vg.Length) int { return max(1, int(math.Round(l.Dots(dotsPerInch)))) }
