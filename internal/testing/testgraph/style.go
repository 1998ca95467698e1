package testgraph

import (
	"math"
	"math/rand/v2"
)

// Weights is a way of drawing edge weights.
type Weights string

// The styles of weight.
const (
	UnitWeights  Weights = "unit"
	WholeWeights Weights = "whole" // 1 to 100
	RealWeights  Weights = "real"  // 0.1 to 10
	// DecimalWeights are 0.1 to 0.9 in tenths, so paths tie but for rounding.
	DecimalWeights Weights = "decimal"
	SomeZero       Weights = "some-zero"
	AllZero        Weights = "all-zero"
	UnevenWeights  Weights = "uneven" // over 4 decades
	WideWeights    Weights = "wide"   // over 24 decades
	// SomeForbidden makes one real weight in ten 1e32.
	SomeForbidden Weights = "some-forbidden"
)

// WeightStyles lists every style of weight.
var WeightStyles = []Weights{
	UnitWeights, WholeWeights, RealWeights, DecimalWeights, SomeZero, AllZero, UnevenWeights, WideWeights, SomeForbidden,
}

func (w Weights) draw(rng *rand.Rand) float64 {
	switch w {
	case UnitWeights:
		return 1
	case WholeWeights:
		return float64(1 + rng.IntN(100))
	case RealWeights:
		return 0.1 + 9.9*rng.Float64()
	case DecimalWeights:
		return float64(1+rng.IntN(9)) / 10
	case SomeZero:
		return float64(rng.IntN(3)) * rng.Float64()
	case UnevenWeights:
		return math.Pow(10, 4*rng.Float64())
	case WideWeights:
		return math.Pow(10, 24*rng.Float64()-12)
	case SomeForbidden:
		if rng.IntN(10) == 0 {
			return 1e32
		}
		return RealWeights.draw(rng)
	}
	return 0
}

// Demands is a way of drawing demands. All but RoundedDemand sum to exactly
// zero in every component.
type Demands string

// The styles of demand.
const (
	NoDemand     Demands = "none"
	WholeDemand  Demands = "whole" // whole numbers at every node
	UnitDemand   Demands = "unit"  // ±1, as in an assignment
	SparseDemand Demands = "sparse"
	OneSource    Demands = "one-source"
	OneSink      Demands = "one-sink"
	RealDemand   Demands = "real"
	TinyDemand   Demands = "tiny" // about 1e-150
	HugeDemand   Demands = "huge" // about 1e150
	// LopsidedDemand has one huge pair beside many tiny ones.
	LopsidedDemand Demands = "lopsided"
	// RoundedDemand is balanced only up to rounding.
	RoundedDemand Demands = "rounded"
)

// DemandStyles lists every style of demand.
var DemandStyles = []Demands{
	NoDemand, WholeDemand, UnitDemand, SparseDemand, OneSource, OneSink,
	RealDemand, TinyDemand, HugeDemand, LopsidedDemand, RoundedDemand,
}

// draw returns the demands of a component of n nodes, to be shuffled.
func (d Demands) draw(rng *rand.Rand, n int) []float64 {
	signed := func(limit int64) float64 { return float64(rng.Int64N(2*limit+1) - limit) }
	// Thirty bits each leave room to add millions of values without rounding.
	scaled := func(exponent int) func() float64 {
		return func() float64 { return math.Ldexp(signed(1<<30), exponent-30) }
	}
	demand := make([]float64, n)
	switch d {
	case WholeDemand:
		fillBalanced(demand, func() float64 { return signed(100) })
	case UnitDemand:
		for v := 1; v < n; v += 2 {
			demand[v-1], demand[v] = 1, -1
		}
	case SparseDemand:
		fillBalanced(demand[:min(n, 4+int(math.Sqrt(float64(n))/2))], func() float64 { return signed(100) })
	case OneSource:
		fillBalanced(demand, func() float64 { return min(0, signed(9)) })
	case OneSink:
		fillBalanced(demand, func() float64 { return max(0, signed(9)) })
	case RealDemand:
		fillBalanced(demand, scaled(0))
	case TinyDemand:
		fillBalanced(demand, scaled(-498))
	case HugeDemand:
		fillBalanced(demand, scaled(498))
	case LopsidedDemand:
		fillBalanced(demand[:min(n, 2)], scaled(40))
		fillBalanced(demand[min(n, 2):], scaled(-40))
	case RoundedDemand:
		fillBalanced(demand, rng.NormFloat64)
	}
	return demand
}

// fillBalanced draws all values but the first, which balances them.
func fillBalanced(demand []float64, draw func() float64) {
	for v := 1; v < len(demand); v++ {
		demand[v] = draw()
		demand[0] -= demand[v]
	}
}
