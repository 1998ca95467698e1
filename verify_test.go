package tsgpu_test

import (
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

func ExampleVerify() {
	g, _ := network.FromEdges([]network.Edge{{From: 0, To: 1, Weight: 2}, {From: 1, To: 2, Weight: 3}})
	demand, flow := []float64{1, 0, -1}, []float64{1, 1}
	fmt.Println(tsgpu.Verify(context.Background(), g, demand, flow, []float64{5, 3, 0}, tsgpu.Options{}))
	_, err := tsgpu.Verify(context.Background(), g, demand, flow, []float64{6, 3, 0}, tsgpu.Options{})
	fmt.Println(err)
	// Output:
	// {5 5 0} <nil>
	// the edge between nodes 0 and 1: the potentials differ by 3, but at most 2 is allowed
}

// graphOfTriples takes from, to, weight for each edge.
func graphOfTriples(t testing.TB, triples ...float64) *network.Graph {
	t.Helper()
	var b network.Builder
	for edge := range slices.Chunk(triples, 3) {
		b.AddEdge(int(edge[0]), int(edge[1]), edge[2])
	}
	g, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestVerifyNamesTheFault(t *testing.T) {
	g := graphOfTriples(t, 0, 1, 2, 1, 2, 3)
	for name, c := range map[string]struct {
		flow, potential []float64
		nodes           []int
	}{
		"leak":           {[]float64{1, 1 - 1e-8}, []float64{5, 3, 0}, []int{1}},
		"steep":          {[]float64{1, 1}, []float64{5, 3, -1e-13}, []int{1, 2}},
		"steep uphill":   {[]float64{1, 1}, []float64{0, 3, 0}, []int{0, 1}},
		"NaN flow":       {[]float64{1, math.NaN()}, []float64{5, 3, 0}, []int{1, 2}},
		"flows overflow": {[]float64{-math.MaxFloat64, math.MaxFloat64}, []float64{5, 3, 0}, []int{1}},
		"NaN potential":  {[]float64{1, 1}, []float64{5, math.NaN(), 0}, []int{1}},
		"all infinite":   {[]float64{1, 1}, slices.Repeat([]float64{math.Inf(1)}, 3), []int{0}},
		"short flow":     {[]float64{1}, []float64{5, 3, 0}, nil},
	} {
		_, err := tsgpu.Verify(t.Context(), g, []float64{1, 0, -1}, c.flow, c.potential, tsgpu.Options{})
		if got, ok := errors.AsType[*tsgpu.RejectedError](err); !ok || !errors.Is(err, tsgpu.ErrRejected) ||
			!slices.Equal(got.Nodes, c.nodes) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestVerifyBalancesAsSolveDoes(t *testing.T) {
	g := graphOfTriples(t, 0, 1, 2, 2, 3, 1)
	demand, flow, potential := []float64{10, -8, 1, -4}, []float64{10, 1}, []float64{2, 0, 1, 0}
	if _, err := tsgpu.Verify(t.Context(), g, demand, flow, potential, tsgpu.Options{}); !errors.Is(err, tsgpu.ErrInput) {
		t.Errorf("got %v for an imbalance", err)
	}
	if got, err := tsgpu.Verify(t.Context(), g, demand, flow, potential, tsgpu.Options{Normalize: true}); err != nil ||
		got != (tsgpu.Bounds{Cost: 21, LowerBound: 21}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestAllowancesBuyNoFalseBound(t *testing.T) {
	for name, c := range map[string]struct {
		edges, demand, flow, potential []float64
		cost, lowerBound               float64
	}{
		"coarse potentials": {
			[]float64{0, 1, 1, 1, 2, 1}, []float64{1, 0, -1}, []float64{1, 1}, []float64{
				0x1p60 + 512, 0x1p60 + 256, 0x1p60,
			}, 2, 2,
		},
		"a constant times the last bits of imbalance": {
			[]float64{0, 2, 1, 1, 2, 1}, []float64{0.1, 0.2, -0.3}, []float64{0.1, 0.2}, []float64{1e300, 1e300, 1e300}, 0.3, 0,
		},
		"a small demand left behind a dear edge": {
			[]float64{0, 1, 1, 1, 2, 1e20}, []float64{1, -1, -1e-20}, []float64{1, 0}, []float64{1, 0, 0}, 2, 1,
		},
		"last bits of imbalance before a dear edge": {
			[]float64{0, 2, 1, 1, 2, 1, 2, 3, 1e30, 3, 4, 1}, []float64{0.1, 0.2, -0.3, 1, -1},
			[]float64{0.1, 0.2, 0, 1}, []float64{1, 1, 0, 1, 0}, 1.3, 1.3,
		},
	} {
		got, err := tsgpu.Verify(t.Context(), graphOfTriples(t, c.edges...), c.demand, c.flow, c.potential, tsgpu.Options{})
		if err != nil || math.Abs(got.Cost-c.cost) > 1e-14 || math.Abs(got.LowerBound-c.lowerBound) > 1e-14 {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestCirculationsDrownNoDemand(t *testing.T) {
	g := graphOfTriples(t, 0, 1, 0, 0, 1, 0, 1, 0, 0, 1, 0, 0, 2, 3, 0, 2, 3, 0, 3, 2, 0, 3, 2, 0, 0, 2, 7)
	flow := []float64{1e300, 1e150, 1e150, 1e300, 1e300, 1e150, 1e150, 1e300, 0}
	demand, potential := []float64{1, 0, -1, 0}, []float64{7, 7, 0, 0}
	if _, err := tsgpu.Verify(t.Context(), g, demand, flow, potential, tsgpu.Options{}); !errors.Is(err,
		tsgpu.ErrRejected) {
		t.Errorf("got %v with the demand unrouted", err)
	}
	flow[8] = 1
	if got, err := tsgpu.Verify(t.Context(), g, demand, flow, potential, tsgpu.Options{}); err != nil || got.Cost != 7 {
		t.Errorf("got %+v, %v with the demand routed", got, err)
	}
}

// Optimal certificates are accepted, and stay true when bent as far as the allowances go.
func TestVerifiedBoundsEncloseTheOptimum(t *testing.T) {
	random, bentAccepted := rand.New(rand.NewPCG(1, 1)), 0
	for seed := range uint64(200) {
		spec := testgraph.Random(seed, 14)
		g, demand := spec.Build()
		result, err := tsgpu.Solve(t.Context(), g, demand, tsgpu.Options{Exact: true})
		if err != nil {
			t.Fatal(spec, err)
		}
		optimum, _ := testgraph.Optimum(g, result.Demand).Float64()
		encloses := func(b tsgpu.Bounds) bool {
			return b.LowerBound <= optimum*(1+1e-12) && (optimum <= b.Cost*(1+1e-12) || spec.Demands == testgraph.RoundedDemand)
		}
		honest, err := tsgpu.Verify(t.Context(), g, demand, result.Flow, result.Potential, tsgpu.Options{})
		if err != nil || !encloses(honest) || spec.Certifiable() && honest.Gap > 1e-9 {
			t.Errorf("%v: got %+v, %v; the optimum is %v", spec, honest, err, optimum)
		}
		constant := math.Pow10(random.IntN(40))
		for v, d := range demand {
			result.Potential[v] += constant * (1 + math.Copysign(0x1p-51, d))
		}
		for e := range result.Flow {
			result.Flow[e] *= 1 - 5e-10
		}
		if bent, err := tsgpu.Verify(t.Context(), g, demand, result.Flow, result.Potential, tsgpu.Options{}); err == nil {
			if bentAccepted++; !encloses(bent) {
				t.Errorf("%v: bent, got %+v; the optimum is %v", spec, bent, optimum)
			}
		}
	}
	if bentAccepted < 100 {
		t.Errorf("only %d bent certificates were within the allowances", bentAccepted)
	}
}

func TestVerifyEMDHoldsPotentialsToTheEuclideanDistance(t *testing.T) {
	a := tsgpu.Image{Shape: []int{2, 3}, Values: []float64{1, 0, 0, 0, 0, 0}}
	b := tsgpu.Image{Shape: []int{2, 3}, Values: []float64{0, 0, 0, 0, 0, 1}}
	options := tsgpu.EMDOptions{Metric: tsgpu.L2, Stencil: 1}
	g, demand, err := tsgpu.EMDProblem(a, b, options)
	if err != nil {
		t.Fatal(err)
	}
	onLattice, err := tsgpu.Solve(t.Context(), g, demand, tsgpu.Options{Exact: true})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := tsgpu.VerifyEMD(t.Context(), a, b, onLattice.Flow, onLattice.Potential, options); !errors.Is(err,
		tsgpu.ErrRejected) {
		t.Errorf("got %v for potentials that claim %v > √5", err, onLattice.LowerBound)
	}
}
