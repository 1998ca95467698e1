package bench

import (
	"encoding/binary"
	"math"
	"math/big"
	"os"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// maxDecimals is the most decimal places that are scaled away for the peers.
const maxDecimals = 9

// writePeerFile states a problem in whole numbers, as the peers need it, and
// returns the factor by which that multiplies the cost. The file holds native
// int64s: the numbers of nodes and of edges; the edges' first ends, second ends
// and weights; the demands. If lower limits and capacities follow, the edges are arcs.
func writePeerFile(path string, p problem) (factor float64, err error) {
	if p.straight != nil {
		return 1, writePointsFile(path, p)
	}
	var values []int64
	if p.arcs != nil {
		values, factor, err = arcValues(p.arcs, p.demand)
	} else {
		values, factor, err = edgeValues(p)
	}
	if err != nil {
		return 0, err
	}
	data, err := binary.Append(nil, binary.NativeEndian, values)
	if err != nil {
		return 0, err
	}
	return factor, os.WriteFile(path, data, 0o600)
}

func edgeValues(p problem) (values []int64, factor float64, err error) {
	g, demand, err := p.asGraph()
	if err != nil {
		return nil, 0, err
	}
	mass := 1.0
	if p.graph == nil {
		demand, mass = crossMultiply(p.a.Values, p.b.Values)
	}
	from, to, weight := g.Columns()
	weights, weightFactor := wholeNumbers(weight)
	demands, demandFactor := wholeNumbers(demand)
	if weights == nil || demands == nil {
		return nil, 0, errNotWhole
	}
	values = slices.Concat([]int64{int64(g.Nodes()), int64(g.Edges())}, widen(from), widen(to), weights, demands)
	return values, mass * weightFactor * demandFactor, nil
}

// crossMultiply returns a − b with both scaled to one mass, the least that keeps whole pixels whole.
func crossMultiply(a, b []float64) (demand []float64, mass float64) {
	massA, massB := floats.Sum(a), floats.Sum(b)
	divisor, _ := new(big.Int).GCD(nil, nil, big.NewInt(int64(massA)), big.NewInt(int64(massB))).Float64()
	divisor = max(divisor, 1)
	demand = make([]float64, len(a))
	for i := range demand {
		demand[i] = a[i]*(massB/divisor) - b[i]*(massA/divisor)
	}
	return demand, massA * (massB / divisor)
}

// wholeNumbers multiplies by the least power of ten that makes all values whole, or returns nil.
func wholeNumbers(values []float64) ([]int64, float64) {
	for decimals := range maxDecimals + 1 {
		factor := math.Pow10(decimals)
		if slices.ContainsFunc(values, func(x float64) bool {
			return math.Round(x*factor)/factor != x || math.Abs(x*factor) > 1<<53
		}) {
			continue
		}
		whole := make([]int64, len(values))
		for i, x := range values {
			whole[i] = int64(math.Round(x * factor))
		}
		return whole, factor
	}
	return nil, 0
}

func widen(values []int32) []int64 {
	wide := make([]int64, len(values))
	for i, v := range values {
		wide[i] = int64(v)
	}
	return wide
}
