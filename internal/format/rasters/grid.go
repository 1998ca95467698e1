package rasters

import (
	"math"
	"slices"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format"
)

// gridTolerance admits sizes and places that have passed through float32, as NIfTI's do.
const gridTolerance = 1e-6

// Grid is where a file says that its cells lie.
type Grid struct {
	// Spacing is a cell's size along each axis of the shape, or nil if the file states none.
	Spacing []float64
	Unit    string // of the spacing; empty if the file states none
	// ForPrint says that the spacing is only a resolution for printing, which most writers make up.
	ForPrint bool

	// placement has, for each coordinate of the world, its step along each axis and then its origin.
	placement [][]float64
}

// Degrees is the Unit of a grid of latitudes and longitudes.
const Degrees = "degrees"

// setSpacing keeps sizes that are all positive and finite.
func (g *Grid) setSpacing(unit string, sizes ...float64) {
	if !slices.ContainsFunc(sizes, func(size float64) bool { return !(size > 0) || !format.IsFinite(size) }) {
		g.Spacing, g.Unit = sizes, unitName(unit)
	}
}

func unitName(unit string) string {
	switch strings.ToLower(unit) {
	case "um", "μm", "micron", "microns", "micrometer", `\u00b5m`:
		return "µm"
	case "meter", "metre":
		return "m"
	case "pixel", "pixels":
		return ""
	}
	if quoted := format.Quote(unit); quoted != `"`+unit+`"` { // a file's text must not steer the terminal
		return quoted
	}
	return unit
}

// Size spells the spacing, as in "2.5 × 1 × 1 mm".
func (g Grid) Size() string {
	var sizes []string
	for _, size := range g.Spacing {
		sizes = append(sizes, format.Number(rounded(size, 9)))
	}
	return strings.TrimSpace(strings.Join(sizes, " × ") + " " + g.Unit)
}

// SameSpacing reports whether two grids state cells of one size.
func (g Grid) SameSpacing(other Grid) bool {
	return (g.Unit == other.Unit || g.Unit == "" || other.Unit == "") &&
		slices.EqualFunc(g.Spacing, other.Spacing, func(a, b float64) bool { return math.Abs(a-b) <= gridTolerance*a })
}

// Displaced reports whether both files place their cells in the world, and differ in that.
func (g Grid) Displaced(other Grid) bool {
	const cellFraction = 1e-2 // an origin is often rounded
	if len(g.placement) != len(other.placement) {
		return false
	}
	for i, row := range g.placement {
		origin, cell := len(row)-1, 0.0
		for _, step := range row[:origin] {
			cell = max(cell, math.Abs(step))
		}
		for j, value := range row {
			if math.Abs(value-other.placement[i][j]) > cell*cellFraction {
				return true
			}
		}
	}
	return false
}
