package matching

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/tsgpu/tsgpu/backend/cpu"
	"github.com/tsgpu/tsgpu/graphops"
)

// Most entries here are tight to within rounding, at any mix of magnitudes.
func TestRowDualsAreTheLargestThatAreFeasibleExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	draw := func() float64 {
		return float64(random.IntN(5)-2) * math.Ldexp(1+random.Float64(), random.IntN(8)*random.IntN(10))
	}
	feasible := func(row, v []float64, u float64) bool {
		for j, cost := range row {
			sum := new(big.Float).SetPrec(exactBits).Add(big.NewFloat(u), big.NewFloat(v[j]))
			if sum.Cmp(big.NewFloat(cost)) > 0 {
				return false
			}
		}
		return true
	}
	for range 2000 {
		start, row, v := draw(), make([]float64, 40), make([]float64, 40)
		for j := range row {
			if j > 2*fewTies || random.IntN(9) == 0 {
				v[j] = draw()
			}
			row[j] = start + v[j]
		}
		u := rowDual(row, v, start, false)
		if !feasible(row, v, u) || u < start && feasible(row, v, math.Nextafter(u, inf)) {
			t.Fatalf("%v from %v, for %v less %v", u, start, row, v)
		}
	}
}

// BenchmarkPass times pricing a matrix in place, and only handing its rows to a device, as a kernel would need.
func BenchmarkPass(b *testing.B) {
	const n = 4000
	costs, v := filled(n*n, 1.0), make([]float64, n)
	b.Run("in place", func(b *testing.B) {
		for b.Loop() {
			for i := range n {
				nextBelow(costs[i*n:][:n], v, 0, 0)
			}
		}
	})
	b.Run("copy to a device", func(b *testing.B) {
		device, err := cpu.Open()
		row := graphops.NewSpace("columns", n).Variable64("row")
		for err == nil && b.Loop() {
			for i := 0; i < n && err == nil; i++ {
				err = device.Write64(row, costs[i*n:][:n])
			}
		}
		if err != nil || device.Close() != nil {
			b.Fatal(err)
		}
	})
}
