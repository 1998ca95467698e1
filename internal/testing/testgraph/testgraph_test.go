package testgraph

import (
	"math/big"
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu/network"
)

// square is a ring of four nodes whose last edge is long.
func square(t *testing.T) *network.Graph {
	g, err := network.FromColumns(4, []int32{0, 1, 2, 3}, []int32{1, 2, 3, 0}, []float64{1, 0.5, 1, 2.25})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestOptimumByHand(t *testing.T) {
	for _, c := range []struct {
		demand []float64
		want   *big.Rat
	}{
		{[]float64{0, 0, 0, 0}, big.NewRat(0, 1)},
		{[]float64{2, 0, 0, -2}, big.NewRat(9, 2)},
		{[]float64{0.25, 0, -0.25, 0}, big.NewRat(3, 8)},
		{[]float64{-1, 1, -1, 1}, big.NewRat(2, 1)}, // the first path found must be taken back
		{[]float64{3, -1, 0, 0}, big.NewRat(1, 1)},  // the largest entry absorbs the imbalance
	} {
		if got := Optimum(square(t), c.demand); got.Cmp(c.want) != 0 {
			t.Errorf("%v: got %v, want %v", c.demand, got, c.want)
		}
	}
}

func TestChecksCatchWrongAnswers(t *testing.T) {
	g, demand := square(t), []float64{2, 0, 0, -2}
	best, proof := []float64{0, 0, 0, -2}, []float64{2.25, 1.25, 1, 0}
	if err := CheckOptimal(g, demand, best, proof); err != nil {
		t.Errorf("the right answer: %v", err)
	}
	for name, err := range map[string]error{
		"short flow":       CheckRoutes(g, demand, []float64{0, 0, 0, -1}),
		"cycle":            CheckBasic(g, demand, []float64{1, 1, 1, -1}),
		"detour":           CheckCost(g, demand, []float64{2, 2, 2, 0}),
		"steep potentials": CheckPotential(g, []float64{2.25, 1, 1, 0}),
		"weak potentials":  CheckOptimal(g, demand, best, []float64{2, 1, 1, 0}),
	} {
		if err == nil {
			t.Errorf("%s passed", name)
		}
	}
}

func TestProblemsRepeatAndBalanceExactly(t *testing.T) {
	for seed := range uint64(1000) {
		spec := Random(seed, 50)
		g, demand := spec.Build()
		if _, again := spec.Build(); g.Nodes() != spec.Nodes || !slices.Equal(demand, again) {
			t.Fatalf("%v: %d nodes, demands %v and %v", spec, g.Nodes(), demand, again)
		}
		parts := components(g)
		if spec.Family != Islands && spec.Family != Edgeless && len(parts) != 1 {
			t.Fatalf("%v has %d components", spec, len(parts))
		}
		for _, members := range parts {
			var total big.Rat
			for _, v := range members {
				total.Add(&total, exact(demand[v]))
			}
			if total.Sign() != 0 && spec.Demands != RoundedDemand {
				t.Fatalf("%v: a component sums to %v", spec, &total)
			}
		}
	}
}
