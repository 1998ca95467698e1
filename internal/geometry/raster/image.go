// Package raster turns two images and a metric into a demand on a lattice.
package raster

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/network"
)

// Image is tsgpu.Image.
type Image struct {
	Name   string
	Shape  []int
	Values []float64
}

const (
	// sumBlock values are added plainly, which is fast, between compensated additions.
	sumBlock = 256
	// safeMass bounds a mass and its inverse, so that products of two stay in range.
	safeMass = 0x1p200
	// differenceNoise bounds the rounding error of a difference of images, relative to its ℓ1 norm.
	differenceNoise = 1e-13
)

// Demand returns a − b, each scaled to mass 1.
func Demand(a, b Image) ([]float64, error) {
	if err := checkPair(&a, &b); err != nil {
		return nil, err
	}
	massA, errA := a.weigh()
	massB, errB := b.weigh()
	if err := cmp.Or(errA, errB); err != nil {
		return nil, err
	}
	return difference(a.Values, b.Values, massA, massB), nil
}

// Unscaled returns a − b as they are. Either may be empty of mass.
func Unscaled(a, b Image) ([]float64, error) {
	if err := checkPair(&a, &b); err != nil {
		return nil, err
	}
	if err := cmp.Or(a.checkValues(), b.checkValues()); err != nil {
		return nil, err
	}
	demand := make([]float64, len(a.Values))
	for i, x := range a.Values {
		demand[i] = x - b.Values[i]
	}
	return demand, nil
}

// checkPair names the images, if they have no names, and checks their shapes.
func checkPair(a, b *Image) error {
	a.Name, b.Name = cmp.Or(a.Name, "the first image"), cmp.Or(b.Name, "the second image")
	if err := cmp.Or(a.checkShape(), b.checkShape()); err != nil {
		return err
	}
	if !a.matches(*b) {
		return fault.Input("%s is %s but %s is %s; the images must have the same shape",
			a.Name, shapeText(a.Shape), b.Name, shapeText(b.Shape))
	}
	return nil
}

func (m *Image) matches(other Image) bool {
	return slices.Equal(m.Shape, other.Shape) || m.runsAlong(other) || other.runsAlong(*m)
}

// difference returns a/massA − b/massB, accurate relative to its own size
// however alike the images are: it is cross-multiplied without rounding.
func difference(a, b []float64, massA, massB float64) []float64 {
	demand := pages.Make[float64](len(a))
	scale := 1 / (massA * massB)
	var excess, norm float64
	for i, x := range a {
		product := float64(b[i] * massA)
		d := (math.FMA(x, massB, -product) - math.FMA(b[i], massA, -product)) * scale
		demand[i] = d
		excess += d
		norm += math.Abs(d)
	}
	if math.Abs(excess) > differenceNoise*norm {
		removeExcess(demand, b, massB, norm)
	}
	return demand
}

// removeExcess takes out the multiple of b that the rounding of the masses put
// in. If nothing but noise is left, the images were proportional.
func removeExcess(demand, b []float64, massB, norm float64) {
	var excess compensated.Sum
	for _, d := range demand {
		excess.Add(d)
	}
	left := 0.0
	for i := range demand {
		demand[i] -= excess.Value() * (b[i] / massB)
		left += math.Abs(demand[i])
	}
	if left <= differenceNoise*norm {
		clear(demand)
	}
}

// runsAlong reports whether m is a signal and line a single row or column of its
// length, which is how a table holds a signal.
func (m *Image) runsAlong(line Image) bool {
	return len(m.Shape) == 1 && len(m.Values) == len(line.Values) && slices.Max(line.Shape) == len(line.Values)
}

func (m *Image) checkShape() error {
	if len(m.Shape) < 1 || len(m.Shape) > 3 {
		return fault.Input("%s has %d axes; an image has one to three", m.Name, len(m.Shape))
	}
	pixels := 1
	for _, extent := range m.Shape {
		if extent < 1 || extent > network.MaxNodes/pixels {
			return fault.Input("%s is %s; an image has 1 to %d pixels", m.Name, shapeText(m.Shape), network.MaxNodes)
		}
		pixels *= extent
	}
	if pixels != len(m.Values) {
		return fault.Input("%s is %s but has %d values", m.Name, shapeText(m.Shape), len(m.Values))
	}
	return nil
}

func (m *Image) checkValues() error {
	for i, x := range m.Values {
		if !(x >= 0 && x <= math.MaxFloat64) {
			return fault.Input("%s: %s is %g; pixels must be finite and not negative", m.Name, m.place(i), x)
		}
	}
	return nil
}

// weigh checks the values and returns their sum. If that is extreme, it first
// replaces them with a copy scaled by a power of two.
func (m *Image) weigh() (float64, error) {
	mass, signed := massOf(m.Values)
	ordinary := mass >= 1/safeMass && mass <= safeMass
	if ordinary && !signed {
		return mass, nil
	}
	if err := m.checkValues(); err != nil {
		return 0, err
	}
	if mass == 0 {
		return 0, fault.Input("%s has no mass: every pixel is 0", m.Name)
	}
	_, exponent := math.Frexp(slices.Max(m.Values))
	m.Values = slices.Clone(m.Values)
	for i, x := range m.Values {
		m.Values[i] = math.Ldexp(x, -exponent)
	}
	mass, _ = massOf(m.Values)
	return mass, nil
}

// massOf returns the sum of the values, and whether any has its sign bit set.
func massOf(values []float64) (mass float64, signed bool) {
	var total compensated.Sum
	var bits uint64
	for block := range slices.Chunk(values, sumBlock) {
		sum := 0.0
		for _, x := range block {
			sum += x
			bits |= math.Float64bits(x)
		}
		total.Add(sum)
	}
	return total.Value(), bits>>63 != 0
}

// place names a pixel, counting from 1.
func (m *Image) place(i int) string {
	names := []string{"slice", "row", "column"}[3-len(m.Shape):]
	for axis, extent := range slices.Backward(m.Shape) {
		names[axis] = fmt.Sprintf("%s %d", names[axis], i%extent+1)
		i /= extent
	}
	return strings.Join(names, ", ")
}

func shapeText(shape []int) string {
	extents := make([]string, len(shape))
	for axis, extent := range shape {
		extents[axis] = strconv.Itoa(extent)
	}
	return strings.Join(extents, "x")
}
