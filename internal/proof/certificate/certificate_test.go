package certificate

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
	"github.com/tsgpu/tsgpu/network"
)

func noise(random *rand.Rand, n int, rubbish bool) []float64 {
	values := make([]float64, n)
	for i := range values {
		if values[i] = 10 * random.NormFloat64(); rubbish && i%3 == 0 {
			values[i] = []float64{math.NaN(), math.Inf(1), math.Inf(-1)}[random.IntN(3)]
		}
	}
	return values
}

func checkFeasible(t *testing.T, g *network.Graph, demand []float64, c Certificate) {
	t.Helper()
	if err := testgraph.CheckRoutes(g, demand, c.Flow); err != nil {
		t.Error(err)
	}
	exact := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	for i := range g.Edges() {
		e := g.Edge(i)
		if fall := new(big.Rat).Sub(exact(c.Potential[e.From]), exact(c.Potential[e.To])); fall.Abs(fall).
			Cmp(exact(e.Weight)) > 0 {
			t.Fatalf("edge %d is infeasible", i)
		}
	}
	cost, value := testgraph.Cost(g, c.Flow), testgraph.Value(demand, c.Potential)
	if math.Abs(c.Cost-cost) > 1e-15*cost || math.Abs(c.LowerBound-value) > 1e-15*value {
		t.Errorf("the bounds are %v and %v, but the vectors give %v and %v", c.LowerBound, c.Cost, value, cost)
	}
}

func TestAnyOfferYieldsAFeasibleCertificate(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for i, family := range []testgraph.Family{
		testgraph.Path, testgraph.Roads, testgraph.Expander, testgraph.Multigraph, testgraph.Lattice,
	} {
		g, demand := testgraph.Spec{
			Family: family, Nodes: 300, Weights: testgraph.DecimalWeights, Demands: testgraph.RealDemand,
		}.Build()
		c := New(g, demand, 2)
		for range 3 {
			before := c.Best
			c.Offer(noise(random, g.Edges(), i%2 == 0), noise(random, g.Nodes(), i%2 == 0), 0)
			if checkFeasible(t, g, demand, c.Best); c.Best.Cost > before.Cost || c.Best.LowerBound < before.LowerBound {
				t.Errorf("%s: an offer made the bounds worse", family)
			}
		}
	}
}

func TestRasterAgreesWithTheGeneralEnvelope(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	step := func(weight float64, offset ...int) network.Step { return network.Step{Offset: offset, Weight: weight} }
	for _, l := range []network.Lattice{
		{Shape: []int{3, 4, 5}},
		{Shape: []int{1, 9}},
		{
			Shape: []int{7, 6}, Steps: []network.Step{
				step(0.1, 0, -1), step(0.7, -1, 0), step(math.Sqrt(0.5), 1, -1), step(0.3, 2, 1), step(1, 9, 0),
			},
		},
	} {
		g, _ := network.FromLattice(l)
		l, _ = g.Lattice()
		demand, potential := noise(random, g.Nodes(), false), noise(random, g.Nodes(), false)
		demand[0] -= testgraph.Value(demand, slices.Repeat([]float64{1}, len(demand)))
		for v, d := range demand {
			potential[v] += d
		}
		raster, general := NewOnLattice(l, demand, 1), New(g, demand, 1)
		raster.Offer(noise(random, g.Edges(), true), potential, 0)
		general.OfferPotential(potential)
		checkFeasible(t, g, demand, raster.Best)
		if want := general.Best.LowerBound; want == 0 || math.Abs(raster.Best.LowerBound/want-1) > 1e-11 {
			t.Errorf("%v: the raster proves %v and Dijkstra %v", l.Shape, raster.Best.LowerBound, want)
		}
	}
}

func TestSealRefusesAFlowThatMissesAndRepairsPotentials(t *testing.T) {
	g, _ := network.FromEdges([]network.Edge{{From: 0, To: 1, Weight: 2}})
	if _, err := Seal(g, []float64{1, -1}, []float64{1 - 1e-9}, []float64{2, 0}, 1); err == nil {
		t.Error("a short flow was sealed")
	}
	if c, err := Seal(g, []float64{1, -1}, []float64{1}, []float64{5, 0}, 2); err != nil || c.Cost != 2 ||
		c.LowerBound != 2 {
		t.Errorf("got %+v and %v, want both bounds at 2", c, err)
	}
}
