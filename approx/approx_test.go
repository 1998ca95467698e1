package approx

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
	"github.com/tsgpu/tsgpu/network"
)

// problems yields small connected graphs with positive weights.
func problems(yield func(testgraph.Spec) bool) {
	var seed uint64
	for _, family := range []testgraph.Family{
		testgraph.Path, testgraph.Cycle, testgraph.Star, testgraph.Barbell, testgraph.Complete,
		testgraph.Lattice, testgraph.Expander, testgraph.Roads, testgraph.Multigraph,
	} {
		for _, weights := range []testgraph.Weights{
			testgraph.UnitWeights, testgraph.WholeWeights, testgraph.RealWeights, testgraph.UnevenWeights,
		} {
			for _, demands := range []testgraph.Demands{testgraph.WholeDemand, testgraph.SparseDemand} {
				seed++
				if !yield(testgraph.Spec{
					Family: family, Nodes: 1 + int(seed*7%30), Weights: weights, Demands: demands, Seed: seed,
				}) {
					return
				}
			}
		}
	}
}

// opaque hides that an approximator is linear.
func opaque(build Builder) Builder {
	return func(ctx context.Context, g *network.Graph, seed uint64) (Approximator, error) {
		a, err := build(ctx, g, seed)
		return struct{ Approximator }{a}, err
	}
}

func allBuilders() map[string]Builder {
	all := map[string]Builder{
		"spanner of a black box": Spanner(opaque(MST)), "emulator of a black box": Emulator(opaque(MST)),
		"emulator of a grid": Emulator(Grid),
	}
	for _, b := range builtIn {
		all[b.name] = b.build
	}
	return all
}

func query(
	t *testing.T, build Builder, g *network.Graph, seed uint64, demand []float64,
) (alpha float64, potential []float64) {
	t.Helper()
	a, err := build(t.Context(), g, seed)
	if err != nil {
		t.Fatal(err)
	}
	potential = make([]float64, g.Nodes())
	if err := a.Query(demand, potential); err != nil {
		t.Fatal(err)
	}
	return a.Alpha(), potential
}

// checkDefinition checks both halves of the definition for every approximator.
func checkDefinition(t *testing.T, g *network.Graph, demand []float64, seed uint64) {
	t.Helper()
	optimum, _ := testgraph.Optimum(g, demand).Float64()
	for name, build := range allBuilders() {
		alpha, potential := query(t, build, g, seed, demand)
		if err := testgraph.CheckPotential(g, potential); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if value := testgraph.Value(demand, potential); !(alpha >= 1 && alpha*value >= optimum*(1-1e-9)) {
			t.Errorf("%s: α = %g and ⟨d,φ⟩ = %g, but the optimum is %g", name, alpha, value, optimum)
		}
	}
}

func TestDefinition(t *testing.T) {
	for spec := range problems {
		t.Run(spec.String(), func(t *testing.T) {
			g, demand := spec.Build()
			checkDefinition(t, g, demand, spec.Seed)
		})
	}
}

func TestDefinitionOnLattices(t *testing.T) {
	uneven := []network.Step{
		{Offset: []int{0, 1}, Weight: 1}, {Offset: []int{1, 0}, Weight: 7}, {Offset: []int{1, 1}, Weight: 2},
	}
	skew := []network.Step{{Offset: []int{0, 1}, Weight: 1}, {Offset: []int{1, 1}, Weight: 1}}
	for i, lattice := range []network.Lattice{
		{Shape: []int{1}}, {Shape: []int{2}}, {Shape: []int{17}}, {Shape: []int{5, 8}}, {Shape: []int{3, 4, 3}},
		{Shape: []int{6, 6}, Steps: uneven}, {Shape: []int{4, 5}, Steps: skew},
	} {
		g, err := network.FromLattice(lattice)
		if err != nil {
			t.Fatal(err)
		}
		_, demand := testgraph.Spec{
			Family: testgraph.Path, Nodes: g.Nodes(), Weights: testgraph.UnitWeights, Demands: testgraph.WholeDemand,
		}.Build()
		checkDefinition(t, g, demand, uint64(i))
	}
}

// Dense demands leave slack in the guarantee; those between two nodes leave the least.
func TestGuaranteeBetweenAllPairs(t *testing.T) {
	for spec := range problems {
		g, _ := spec.Build()
		distance := distances(g)
		for name, build := range allBuilders() {
			a, err := build(t.Context(), g, spec.Seed)
			if err != nil {
				t.Fatal(err)
			}
			for u := range g.Nodes() {
				for v := range u {
					demand, potential := make([]float64, g.Nodes()), make([]float64, g.Nodes())
					demand[u], demand[v] = 1, -1
					err := a.Query(demand, potential)
					if estimate := a.Alpha() * (potential[u] - potential[v]); err != nil || estimate < distance[u][v]*(1-1e-9) {
						t.Fatalf("%s on %v: estimate %g for the distance %g, %v", name, spec, estimate, distance[u][v], err)
					}
				}
			}
		}
	}
}

// distances is Floyd and Warshall's algorithm.
func distances(g *network.Graph) [][]float64 {
	d := make([][]float64, g.Nodes())
	for v := range d {
		d[v] = slices.Repeat([]float64{math.Inf(1)}, g.Nodes())
		d[v][v] = 0
	}
	for i := range g.Edges() {
		e := g.Edge(i)
		d[e.From][e.To] = min(d[e.From][e.To], e.Weight)
		d[e.To][e.From] = d[e.From][e.To]
	}
	for via := range d {
		for u := range d {
			for v := range d {
				d[u][v] = min(d[u][v], d[u][via]+d[via][v])
			}
		}
	}
	return d
}

func TestSeedFixesTheApproximator(t *testing.T) {
	g, demand := testgraph.Spec{
		Family: testgraph.Expander, Nodes: 120, Weights: testgraph.RealWeights, Demands: testgraph.RealDemand,
	}.Build()
	for _, b := range builtIn {
		_, first := query(t, b.build, g, 1, demand)
		_, again := query(t, b.build, g, 1, demand)
		_, other := query(t, b.build, g, 2, demand)
		if !slices.Equal(first, again) || slices.Equal(first, other) != (b.name == "mst") {
			t.Errorf("%s does not follow its seed", b.name)
		}
	}
}

func TestRefusals(t *testing.T) {
	apart, _ := network.FromEdges([]network.Edge{{From: 0, To: 1, Weight: 1}, {From: 2, To: 3, Weight: 1}})
	free, _ := network.FromEdges([]network.Edge{{From: 0, To: 1}})
	empty, _ := network.FromEdges(nil)
	large, _ := network.FromLattice(network.Lattice{Shape: []int{40, 40}})
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, build := range allBuilders() {
		for _, g := range []*network.Graph{apart, free, empty, nil} {
			if _, err := build(t.Context(), g, 0); !errors.Is(err, network.ErrInvalid) {
				t.Errorf("%s: got %v", name, err)
			}
		}
		if _, err := build(ended, large, 0); !errors.Is(err, context.Canceled) {
			t.Errorf("%s when cancelled: got %v", name, err)
		}
	}
	if _, err := Named("best"); err == nil {
		t.Error("an unknown name was accepted")
	}
}

func TestExtremeWeightsGiveAnErrorOrAFiniteAlpha(t *testing.T) {
	for _, weights := range [][]float64{{5e-324, 1, 1e300}, {1e308, 1e308, 1e308}, {5e-324, 5e-324, 5e-324}} {
		g, _ := network.FromColumns(4, []int32{0, 1, 2}, []int32{1, 2, 3}, weights)
		for name, build := range allBuilders() {
			if a, err := build(t.Context(), g, 0); err == nil && !(a.Alpha() >= 1 && a.Alpha() < math.Inf(1)) {
				t.Errorf("%s on %v: α = %g", name, weights, a.Alpha())
			}
		}
	}
}
