package straight

import (
	"math"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/proof/certificate"
)

// Box is a lattice of pixels, row-major. An axis that is not used has extent 1.
type Box struct {
	Shape   [3]int
	Spacing [3]float64
}

// Pixels returns the number of pixels.
func (b Box) Pixels() int { return b.Shape[0] * b.Shape[1] * b.Shape[2] }

// Axes lists those that are longer than one pixel.
func (b Box) Axes() (axes []int) {
	for axis, extent := range b.Shape {
		if extent > 1 {
			axes = append(axes, axis)
		}
	}
	return axes
}

// Finest returns the least spacing along the axes in use.
func (b Box) Finest() float64 {
	finest := math.Inf(1)
	for _, axis := range b.Axes() {
		finest = min(finest, b.Spacing[axis])
	}
	return finest
}

// Coarsest returns the largest spacing along the axes in use.
func (b Box) Coarsest() (coarsest float64) {
	for _, axis := range b.Axes() {
		coarsest = max(coarsest, b.Spacing[axis])
	}
	return coarsest
}

// Shift returns how far an offset moves a pixel's number.
func (b Box) Shift(offset [3]int) int { return (offset[0]*b.Shape[1]+offset[1])*b.Shape[2] + offset[2] }

func (b Box) length(z, y, x float64) float64 {
	z, y, x = z*b.Spacing[0], y*b.Spacing[1], x*b.Spacing[2]
	return math.Sqrt(z*z + y*y + x*x)
}

func (b Box) diameter() float64 {
	return b.length(float64(b.Shape[0]-1), float64(b.Shape[1]-1), float64(b.Shape[2]-1))
}

// Problem is a demand on a box of at least two pixels.
type Problem struct {
	Box
	Demand []float64
	// Penalty, unless 0, is the price of each unit left unmoved. Without it the demand balances.
	Penalty float64
}

// Value returns the bound that feasible potentials prove. Without a penalty the largest demand absorbs
// the rounding of the total.
func (p Problem) Value(potential []float64) float64 {
	value, base := compensated.Sum{}, 0.0
	if p.Penalty == 0 {
		base = potential[certificate.RootOf(p.Demand)]
	}
	for v, d := range p.Demand {
		value.AddProduct(d, potential[v])
		value.AddProduct(d, -base)
	}
	return value.Value()
}

// UsefulPenalty limits the penalty to where every move is worth making. A higher one changes no plan.
func (p Problem) UsefulPenalty() float64 { return min(p.Penalty, p.diameter()) }

// Distance returns the distance between two pixels.
func (b Box) Distance(u, v int) float64 {
	width, height := b.Shape[2], b.Shape[1]
	return b.length(float64(u/width/height-v/width/height), float64(u/width%height-v/width%height),
		float64(u%width-v%width))
}
