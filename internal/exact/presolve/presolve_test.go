package presolve

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu/internal/exact/shortest"
	"github.com/tsgpu/tsgpu/internal/exact/simplex"
	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
	"github.com/tsgpu/tsgpu/network"
)

func solveParts(t *testing.T, r *Reduction) (flows, potentials [][]float64) {
	t.Helper()
	for _, part := range r.Parts {
		if err := checkPart(part); err != nil {
			t.Fatal(err)
		}
		flow, potential, err := simplex.Solve(t.Context(), part.Graph, part.Demand, nil)
		if err != nil {
			t.Fatal(err)
		}
		flows, potentials = append(flows, flow), append(potentials, potential)
	}
	return flows, potentials
}

// checkPart returns an error unless the part is all that its type promises.
func checkPart(part Part) error {
	from, to, weight := part.Graph.Columns()
	seen := map[[2]int32]bool{}
	for e, u := range from {
		if u >= to[e] || weight[e] <= 0 || seen[[2]int32{u, to[e]}] {
			return fmt.Errorf("bad edge %v", part.Graph.Edge(e))
		}
		seen[[2]int32{u, to[e]}] = true
	}
	_, components := Prepare(part.Graph).Components()
	sources, sinks := shortest.Count(part.Demand)
	if components != 1 || sources == 0 || sinks == 0 || !slices.IsSorted(from) {
		return fmt.Errorf("%d components, %d sources, %d sinks, lower ends %v", components, sources, sinks, from)
	}
	return nil
}

func TestOptimaOfPartsExpandToTheOptimum(t *testing.T) {
	for maxNodes, trials := range map[int]uint64{25: 2000, 300: 300} {
		for seed := range trials {
			spec := testgraph.Random(seed, maxNodes)
			g, demand := spec.Build()
			p := Prepare(g)
			for _, fold := range []bool{false, true, false} { // the last shows that p did not change
				r := p.Reduce(demand, fold)
				flow, potential := solveAndExpand(t, r)
				if err := spec.Check(g, demand, flow, potential); err != nil {
					t.Fatalf("fold %v: %v", fold, err)
				}
			}
		}
	}
}

func TestRestrictUndoesExpand(t *testing.T) {
	for seed := range uint64(1000) {
		spec := testgraph.Random(seed, 60)
		g, demand := spec.Build()
		r := Prepare(g).Reduce(demand, seed%2 == 0)
		want, _ := solveParts(t, r)
		flows, potentials := r.Restrict(solveAndExpand(t, r))
		for i, part := range r.Parts {
			if !slices.Equal(flows[i], want[i]) {
				t.Fatalf("%v: got flow %v, want %v", spec, flows[i], want[i])
			}
			if err := testgraph.CheckOptimal(part.Graph, part.Demand, flows[i], potentials[i]); err != nil &&
				spec.Certifiable() {
				t.Fatalf("%v: %v", spec, err)
			}
		}
	}
}

func TestComponents(t *testing.T) {
	g := graphOf(6, []int32{5, 3, 2}, []int32{1, 0, 2}, []float64{1, 0, 1})
	if component, count := Prepare(g).Components(); count != 4 || !slices.Equal(component, []int32{0, 1, 2, 0, 3, 1}) {
		t.Errorf("got %v and %d", component, count)
	}
}

func TestNoNodes(t *testing.T) {
	r := Prepare(new(network.Graph)).Reduce(nil, true)
	if flow, potential := r.Expand(nil, nil, 1); len(r.Parts)+len(flow)+len(potential) != 0 {
		t.Errorf("got %v, %v and %v", r.Parts, flow, potential)
	}
}

func TestFoldingSolvesATree(t *testing.T) {
	g, demand := testgraph.Spec{
		Family: testgraph.Tree, Nodes: 500, Weights: testgraph.RealWeights, Demands: testgraph.WholeDemand,
	}.Build()
	if parts := Prepare(g).Reduce(demand, true).Parts; len(parts) != 0 {
		t.Errorf("got %d parts", len(parts))
	}
}

func TestFoldingShrinksARingToItsShorterArc(t *testing.T) {
	g, demand := testgraph.Spec{Family: testgraph.Cycle, Nodes: 100, Weights: testgraph.UnitWeights}.Build()
	demand[10], demand[80] = 1, -1
	parts := Prepare(g).Reduce(demand, true).Parts
	if len(parts) != 1 || parts[0].Graph.Edges() != 1 || parts[0].Graph.Edge(0).Weight != 30 {
		t.Errorf("got %v", parts)
	}
}

func TestIdleHugeEdgesCostNoPrecision(t *testing.T) {
	// Two pairs with demand, among huge edges, on a path and on a ring.
	for _, huge := range []float64{1e32, math.MaxFloat64} {
		path := graphOf(6, []int32{0, 1, 2, 3, 4}, []int32{1, 2, 3, 4, 5}, []float64{huge, 0.1, huge, huge, 0.3})
		ring := graphOf(6, []int32{0, 1, 2, 3, 4, 5}, []int32{1, 2, 3, 4, 5, 0}, []float64{huge, 0.1, huge, huge, 0.3, huge})
		for _, g := range []*network.Graph{path, ring} {
			demand := []float64{0, 1, -1, 0, 2, -2}
			r := Prepare(g).Reduce(demand, true)
			flow, potential := solveAndExpand(t, r)
			if err := errors.Join(testgraph.CheckOptimal(g, demand, flow, potential),
				testgraph.CheckCost(g, demand, flow)); err != nil {
				t.Errorf("%g: %v", huge, err)
			}
		}
	}
}

// Any other potential would make the dual value a difference of two huge terms.
func TestHugePairAtDistanceZeroHasPotentialZero(t *testing.T) {
	g := graphOf(4, []int32{0, 1, 2}, []int32{1, 2, 3}, []float64{0.3, 0.7, 0})
	r := Prepare(g).Reduce([]float64{1e-12, -1e-12, 1e12, -1e12}, true)
	if _, potential := solveAndExpand(t, r); !slices.Equal(potential, []float64{0.3, 0, 0, 0}) {
		t.Errorf("got %v", potential)
	}
}

func BenchmarkPresolve(b *testing.B) {
	for _, family := range []testgraph.Family{testgraph.Roads, testgraph.Islands} {
		g, demand := testgraph.Spec{
			Family: family, Nodes: 1 << 20, Weights: testgraph.WholeWeights, Demands: testgraph.WholeDemand,
		}.Build()
		b.Run(string(family), func(b *testing.B) {
			for b.Loop() {
				Prepare(g).Reduce(demand, true)
			}
		})
	}
}

func solveAndExpand(t *testing.T, r *Reduction) (flow, potential []float64) {
	t.Helper()
	flows, potentials := solveParts(t, r)
	return r.Expand(flows, potentials, 2)
}
