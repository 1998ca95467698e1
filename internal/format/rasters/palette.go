package rasters

import "math"

// palette is a table of red, green, blue and opacity, each from 0 to 255.
type palette [][4]float64

// usePalette settles whether a pixel is its colour or its stored value. If measured, the
// file's writer is known to store measurements, and the table only to show them.
func (c *canvas) usePalette(table palette, measured bool) (colours bool, err error) {
	if table.isIdentity() {
		return false, c.setPixel(1, false, 0)
	}
	if c.Palette == PaletteValues || c.Palette == "" && measured {
		if c.Palette == "" {
			c.passOver("the colour table", "the masses are the stored values; --palette colours takes the brightness")
		}
		return false, c.setPixel(1, false, 0)
	}
	if c.Palette == "" {
		c.in.Notef("each pixel is its colour in the file's table; if that only shows the values, use --palette values")
	}
	return true, c.setPixel(3, true, math.MaxUint8)
}

// isIdentity reports whether each value stands for the grey of that brightness.
func (p palette) isIdentity() bool {
	for i, colour := range p {
		if grey := float64(i); colour != [4]float64{grey, grey, grey, math.MaxUint8} {
			return false
		}
	}
	return true
}

// isScale reports whether the table is a long, smooth scale of colours. That of a quantised picture jumps about.
func (p palette) isScale() bool {
	const fewestColours, largestMeanStep = 64, 6
	colours, steps, grey := 1, 0.0, true
	for i := 1; i < len(p); i++ {
		if p[i] != p[i-1] {
			colours++
		}
		steps += math.Abs(p[i][0]-p[i-1][0]) + math.Abs(p[i][1]-p[i-1][1]) + math.Abs(p[i][2]-p[i-1][2])
		grey = grey && p[i][0] == p[i][1] && p[i][1] == p[i][2]
	}
	return !grey && colours >= fewestColours && steps <= 3*largestMeanStep*float64(colours)
}

// at returns an entry, or black beyond the table's end.
func (p palette) at(index int) []float64 {
	if index >= len(p) {
		return []float64{0, 0, 0, math.MaxUint8}
	}
	return p[index][:]
}
