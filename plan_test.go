package tsgpu_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
	"github.com/tsgpu/tsgpu/network"
)

func ExamplePlan() {
	g, _ := network.FromEdges([]network.Edge{{From: 0, To: 1, Weight: 2}, {From: 1, To: 2, Weight: 3}})
	result, _ := tsgpu.Solve(context.Background(), g, []float64{5, -1, -4}, tsgpu.Options{Exact: true})
	plan, _ := tsgpu.Plan(context.Background(), g, result)
	fmt.Printf("%+v\n", plan)
	// Output: [{Source:0 Sink:1 Amount:1 Distance:2} {Source:0 Sink:2 Amount:4 Distance:5}]
}

func TestPlanDropsCyclesAndAveragesRoutes(t *testing.T) {
	g := graphOfTriples(t, 0, 1, 1, 1, 0, 5, 1, 2, 1, 2, 3, 1, 3, 1, 1, 2, 2, 1)
	plan, err := tsgpu.Plan(t.Context(), g, &tsgpu.Result{
		Demand: []float64{4, 0, -4, 0}, Flow: []float64{3, -1, 13, 9, 9, 7},
	})
	if want := []tsgpu.Shipment{{Source: 0, Sink: 2, Amount: 4, Distance: 3}}; err != nil || !slices.Equal(plan, want) {
		t.Errorf("got %+v, %v", plan, err)
	}
}

// randomFlow has whole values in no pattern, so it is full of cycles.
func randomFlow(g *network.Graph) *tsgpu.Result {
	random := rand.New(rand.NewPCG(1, 1))
	r := &tsgpu.Result{Flow: make([]float64, g.Edges()), Demand: make([]float64, g.Nodes())}
	for i := range r.Flow {
		r.Flow[i] = float64(random.IntN(201) - 100)
		r.Demand[g.Edge(i).From] += r.Flow[i]
		r.Demand[g.Edge(i).To] -= r.Flow[i]
	}
	return r
}

// planCost checks that a plan meets every demand to a share of it, and returns its cost.
func planCost(t *testing.T, g *network.Graph, r *tsgpu.Result, share float64) (plan []tsgpu.Shipment, cost float64) {
	t.Helper()
	plan, err := tsgpu.Plan(t.Context(), g, r)
	if err != nil || len(plan) > g.Nodes()+g.Edges() {
		t.Fatalf("%d shipments, %v", len(plan), err)
	}
	net := make([]float64, g.Nodes())
	for i, s := range plan {
		if i > 0 && cmp.Or(plan[i-1].Source-s.Source, plan[i-1].Sink-s.Sink) >= 0 {
			t.Fatalf("%+v comes after %+v", s, plan[i-1])
		}
		if !(s.Amount > 0) || r.Demand[s.Source] <= 0 || r.Demand[s.Sink] >= 0 {
			t.Fatalf("shipment %+v", s)
		}
		net[s.Source] += s.Amount
		net[s.Sink] -= s.Amount
		cost += s.Amount * s.Distance
	}
	for v, d := range r.Demand {
		if math.Abs(net[v]-d) > share*slices.Max(r.Demand) {
			t.Fatalf("node %d ships %v of %v", v, net[v], d)
		}
	}
	return plan, cost
}

func TestPlanOfAnyWholeFlowIsExact(t *testing.T) {
	for seed := range uint64(200) {
		spec := testgraph.Random(seed, 60)
		g, _ := spec.Build()
		r := randomFlow(g)
		if _, cost := planCost(t, g, r, 0); cost > testgraph.Cost(g, r.Flow)*(1+1e-12) {
			t.Errorf("%v: the plan costs %v, more than its flow", spec, cost)
		}
	}
}

func TestPlanOfAnOptimumTakesShortestRoutes(t *testing.T) {
	for seed := range uint64(100) {
		spec := testgraph.Random(seed, 40)
		if !spec.Certifiable() {
			continue
		}
		g, demand := spec.Build()
		r, err := tsgpu.Solve(t.Context(), g, demand, tsgpu.Options{Exact: true})
		if err != nil {
			t.Fatal(spec, err)
		}
		plan, cost := planCost(t, g, r, 1e-12)
		if math.Abs(cost-r.Cost) > 1e-10*r.Cost {
			t.Errorf("%v: the plan costs %v, the flow %v", spec, cost, r.Cost)
		}
		for _, s := range plan {
			if want := gonumDistances(g, s.Source)[s.Sink]; s.Amount > 1e-9*slices.Max(demand) &&
				math.Abs(s.Distance-want) > 1e-9*want {
				t.Errorf("%v: %+v, but the distance is %v", spec, s, want)
			}
		}
	}
}

func TestPlanRefusesAnotherProblemsResult(t *testing.T) {
	g := graphOfTriples(t, 0, 1, 1)
	for _, r := range []*tsgpu.Result{
		nil, {}, {Demand: []float64{1, -1}, Flow: []float64{-1}},
		{Demand: []float64{1, -1}, Flow: []float64{math.NaN()}}, {Demand: []float64{math.NaN(), -1}, Flow: []float64{1}},
	} {
		if _, err := tsgpu.Plan(t.Context(), g, r); !errors.Is(err, tsgpu.ErrInput) {
			t.Errorf("%+v: got %v", r, err)
		}
	}
}

func BenchmarkPlanOfACyclicFlow(b *testing.B) {
	g, _ := network.FromLattice(network.Lattice{Shape: []int{512, 512}})
	r := randomFlow(g)
	for b.Loop() {
		if _, err := tsgpu.Plan(b.Context(), g, r); err != nil {
			b.Fatal(err)
		}
	}
}
