package boost

import (
	"math"

	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/proof/certificate"
	"github.com/tsgpu/tsgpu/network"
)

const (
	// plainRange is the spread of weights that float32 takes as it is.
	plainRange = 0x1p20
	// negligibleWeight, as a share of the mean weight under a tree's flow, is what
	// lighter edges are raised to when the spread is wider.
	negligibleWeight = 0x1p-16
	// weightRange bounds the device's weights around 1, so that their squares and
	// reciprocals stay well inside float32.
	weightRange = 0x1p24
)

// deviceWeights are the weights that the loop works with. The certificate uses the true ones.
type deviceWeights struct {
	scaled  []float32
	unit    float64
	useless []int32 // edges so heavy that no optimum uses them
}

// weightsFor scales the weights to around 1. If they are spread too widely, it first
// clamps them to the range that matters for the demand.
func weightsFor(g *network.Graph, demand []float64) deviceWeights {
	_, _, weight := g.Columns()
	low, high := math.Inf(1), 0.0
	for _, w := range weight {
		if w < low {
			low = w
		}
		if w > high {
			high = w
		}
	}
	if high > plainRange*low {
		low, high = relevantRange(g, demand)
	}
	exponents := 0
	for _, w := range weight {
		exponents += exponent(clamp(w, low, high))
	}
	result := deviceWeights{scaled: pages.Make[float32](len(weight)), unit: math.Ldexp(1, exponents/len(weight))}
	for e, w := range weight {
		result.scaled[e] = float32(clamp(clamp(w, low, high)/result.unit, 1/weightRange, weightRange))
		if w > high {
			result.useless = append(result.useless, int32(e))
		}
	}
	return result
}

// relevantRange routes the demand on a minimum spanning tree. The edges no heavier than
// those it uses join all that must be joined, so an edge that outweighs them all is useless.
func relevantRange(g *network.Graph, demand []float64) (low, high float64) {
	_, _, weight := g.Columns()
	c := certificate.New(g, demand, 1)
	c.OfferFlow(make([]float64, len(weight)), c.Best.Potential)
	heaviest, mass := 0.0, 0.0
	for e, f := range c.Best.Flow {
		if f != 0 {
			heaviest, mass = max(heaviest, weight[e]), mass+math.Abs(f)
		}
	}
	for _, w := range weight {
		if w <= heaviest {
			high += w
		}
	}
	return negligibleWeight * c.Best.Cost / mass, 2 * high
}

func clamp(x, low, high float64) float64 {
	if x > high {
		return high
	}
	if x < low {
		return low
	}
	return x
}

// exponent returns ⌊log₂ x⌋ for a normal, positive x.
func exponent(x float64) int {
	const mantissaBits, bias = 52, 1023
	return int(math.Float64bits(x)>>mantissaBits) - bias
}

// demandUnitOf returns a power of two near the largest demand.
func demandUnitOf(demand []float64) float64 {
	return math.Ldexp(1, exponent(certificate.Largest(demand)))
}
