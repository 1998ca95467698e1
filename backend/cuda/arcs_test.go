package cuda_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/backend/cuda"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudatest"
	"github.com/tsgpu/tsgpu/network"
)

// The simplex would mend any kernel's mistakes, so this looks at the bound that the booster proves by itself.
func TestCUDABoostsOnArcs(t *testing.T) {
	const side = 16
	cudatest.AnyGPU(t)
	rng, demand := rand.New(rand.NewPCG(1, 2)), make([]float64, side*side)
	var arcs []network.Arc
	for v := range demand {
		for _, step := range []int{1, side, len(demand) - 1, len(demand) - side} {
			arcs = append(arcs, network.Arc{
				From: v, To: (v + step) % len(demand), Cost: float64(1 + rng.IntN(50)), Capacity: network.AtMost(9),
			})
		}
		amount := float64(rng.IntN(10))
		demand[v] += amount
		demand[len(demand)-1-v] -= amount
	}
	g, err := network.FromArcs(arcs)
	if err != nil {
		t.Fatal(err)
	}
	boosted := 0.0
	result, err := tsgpu.MinCostFlow(t.Context(), g, demand, tsgpu.FlowOptions{Options: tsgpu.Options{
		Backend: cuda.Name, Trace: true, Progress: func(p tsgpu.Progress) {
			if math.IsInf(p.Cost, 1) {
				boosted = p.LowerBound
			}
		},
	}})
	if err != nil {
		t.Fatal(err)
	}
	if result.Backend != cuda.Name || result.Status != tsgpu.Optimal || boosted < 0.99*result.Cost {
		t.Errorf("%d steps on %s proved %v of %v", result.Iterations, result.Backend, boosted, result.Cost)
	}
}
