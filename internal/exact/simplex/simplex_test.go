package simplex

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
	"github.com/tsgpu/tsgpu/network"
)

func mustSolve(
	t *testing.T, spec testgraph.Spec, g *network.Graph, demand []float64, start *Start,
) (flow, potential []float64) {
	t.Helper()
	flow, potential, err := Solve(t.Context(), g, demand, start)
	if err != nil {
		t.Fatalf("%v: %v", spec, err)
	}
	if err := spec.Check(g, demand, flow, potential); err != nil {
		t.Fatal(err)
	}
	return flow, potential
}

func TestColdStart(t *testing.T) {
	for maxNodes, trials := range map[int]uint64{25: 3000, 400: 300} {
		for seed := range trials {
			spec := testgraph.RandomConnected(seed, maxNodes)
			g, demand := spec.Build()
			mustSolve(t, spec, g, demand, nil)
		}
	}
}

func TestAnyStartReachesTheOptimum(t *testing.T) {
	for seed := range uint64(500) {
		spec := testgraph.RandomConnected(seed, 60)
		g, demand := spec.Build()
		flow, potential := mustSolve(t, spec, g, demand, nil)
		rng := rand.New(rand.NewPCG(seed, 0))
		wild := []float64{0, 1, -1e300, math.Inf(1), math.Inf(-1), math.NaN()}
		for _, change := range []func(float64) float64{
			func(x float64) float64 { return x },
			func(x float64) float64 { return -x },
			func(x float64) float64 { return x + 1e-3*rng.NormFloat64() },
			func(float64) float64 { return wild[rng.IntN(len(wild))] },
		} {
			mustSolve(t, spec, g, demand, &Start{Flow: mapped(flow, change), Potential: mapped(potential, change)})
			mustSolve(t, spec, g, demand, &Start{Flow: mapped(flow, change)})
			mustSolve(t, spec, g, demand, &Start{Potential: mapped(potential, change)})
		}
		rng.Shuffle(len(demand), func(i, j int) { demand[i], demand[j] = demand[j], demand[i] })
		mustSolve(t, spec, g, demand, &Start{Flow: flow, Potential: potential})
	}
}

func mapped(values []float64, change func(float64) float64) []float64 {
	changed := make([]float64, len(values))
	for i, x := range values {
		changed[i] = change(x)
	}
	return changed
}

func countPivots(t *testing.T, g *network.Graph, demand []float64, start *Start) int64 {
	t.Helper()
	s := newSolver(g, demand)
	s.buildBasis(t.Context(), start)
	if err := s.optimize(t.Context()); err != nil {
		t.Fatal(err)
	}
	return s.pivots
}

// With unit weights, a mean of optimal flows is optimal but far from a forest.
func TestFlowOnTightCyclesIsKept(t *testing.T) {
	spec := testgraph.Spec{
		Family: testgraph.Lattice, Nodes: 2500, Weights: testgraph.UnitWeights, Demands: testgraph.WholeDemand,
	}
	g, demand := spec.Build()
	rng := rand.New(rand.NewPCG(1, 1))
	mean := Start{Flow: make([]float64, g.Edges())}
	for range 4 {
		var flow []float64
		flow, mean.Potential = mustSolve(t, spec, g, demand, &Start{
			Flow: mapped(mean.Flow, func(float64) float64 { return rng.Float64() }),
		})
		for e, f := range flow {
			mean.Flow[e] += f / 4
		}
	}
	if testgraph.CheckBasic(g, demand, mean.Flow) == nil {
		t.Fatal("the mean is basic")
	}
	if pivots := countPivots(t, g, demand, &mean); pivots != 0 {
		t.Errorf("%d pivots from an optimal flow", pivots)
	}
}

func TestRingTakesOneLongStep(t *testing.T) {
	spec := testgraph.Spec{
		Family: testgraph.Cycle, Nodes: 20000, Weights: testgraph.RealWeights, Demands: testgraph.RealDemand,
	}
	g, demand := spec.Build()
	mustSolve(t, spec, g, demand, nil)
	if pivots := countPivots(t, g, demand, &Start{}); pivots > 1 {
		t.Errorf("%d pivots", pivots)
	}
}

func TestIdleHugeEdgeCostsNoPrecision(t *testing.T) {
	for _, huge := range []float64{1e32, math.MaxFloat64} {
		g, err := network.FromColumns(6,
			[]int32{0, 1, 2, 3, 4, 5, 0, 1}, []int32{1, 2, 0, 4, 5, 3, 3, 4}, []float64{
				0.1, 0.2, 0.7, 0.1, 0.2, 0.7, huge, huge,
			})
		if err != nil {
			t.Fatal(err)
		}
		demand := []float64{2, 0, -2, 1, 0, -1}
		flow, potential, err := Solve(t.Context(), g, demand, nil)
		if err := errors.Join(err, testgraph.CheckOptimal(g, demand, flow, potential)); err != nil {
			t.Errorf("%g: %v", huge, err)
		}
	}
}

func TestStoppingEarlyLeavesABasicFlow(t *testing.T) {
	g, demand := testgraph.Spec{
		Family: testgraph.Lattice, Nodes: 2500, Weights: testgraph.RealWeights, Demands: testgraph.WholeDemand,
	}.Build()
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, ctx := range map[error]context.Context{ErrUnfinished: t.Context(), context.Canceled: cancelled} {
		flow, _, err := Solve(ctx, g, demand, &Start{Budget: 20000})
		if !errors.Is(err, want) {
			t.Errorf("got error %v, want %v", err, want)
		}
		if err := testgraph.CheckBasic(g, demand, flow); err != nil {
			t.Error(err)
		}
	}
}

func TestSupplyBeyondFloat64IsUnfinished(t *testing.T) {
	g, _ := testgraph.Spec{Family: testgraph.Cycle, Nodes: 4, Weights: testgraph.UnitWeights}.Build()
	const huge = math.MaxFloat64
	if _, _, err := Solve(t.Context(), g, []float64{huge, huge, -huge, -huge}, nil); !errors.Is(err, ErrUnfinished) {
		t.Errorf("got error %v", err)
	}
}

func BenchmarkColdLattice(b *testing.B) {
	g, demand := testgraph.Spec{
		Family: testgraph.Lattice, Nodes: 1024, Weights: testgraph.UnitWeights, Demands: testgraph.WholeDemand,
	}.Build()
	for b.Loop() {
		if _, _, err := Solve(b.Context(), g, demand, nil); err != nil {
			b.Fatal(err)
		}
	}
}
