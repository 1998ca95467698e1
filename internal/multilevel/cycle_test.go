package multilevel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/exact/presolve"
	"github.com/tsgpu/tsgpu/internal/graph/grid"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
)

// checkSpectrum checks that the eigenvalues of M·L, but for the constants and the padding,
// lie in [least, 1]: 1 is what keeps the booster stable, and least is what makes it quick.
func checkSpectrum(
	t *testing.T, incidence *ir.Incidence, conductance []float32, h *Hierarchy, points int, least float64,
) {
	t.Helper()
	g := ir.As[graphops.Graph](incidence)
	x := g.Nodes().Variable("x")
	p := graphops.NewProgram("M·L")
	p.Assign(x, h.Apply(p, p.Divergence(g, p.Mul(p.Gradient(g, p.Load(x)), p.Load(g.Edges().Fixed("τ", conductance))))))
	n := g.Nodes().Size()
	product := mat.NewDense(n, n, nil)
	for j := range n {
		values := graphops.Values{x: make([]float32, n)}
		values[x][j] = 1
		if err := p.RunOnTape(values, 1); err != nil {
			t.Fatal(err)
		}
		for i, value := range values[x] {
			product.Set(i, j, float64(value))
		}
	}
	var eigen mat.Eigen
	if !eigen.Factorize(product, mat.EigenNone) {
		t.Fatal("no eigenvalues")
	}
	const float32Noise = 1e-3
	above := 0
	for _, value := range eigen.Values(nil) {
		if real(value) > 1+float32Noise || real(value) < -float32Noise || math.Abs(imag(value)) > float32Noise {
			t.Errorf("M·L has the eigenvalue %v", value)
		}
		if real(value) >= least {
			above++
		}
	}
	if above != points-1 {
		t.Errorf("%d eigenvalues are at least %v, not %d", above, least, points-1)
	}
}

func TestAggregationApproximatesTheInverseFromBelow(t *testing.T) {
	for _, family := range []testgraph.Family{
		testgraph.Lattice, testgraph.Roads, testgraph.Star, testgraph.Expander, testgraph.Path,
	} {
		t.Run(string(family), func(t *testing.T) {
			g, demand := testgraph.Spec{
				Family: family, Nodes: 150, Weights: testgraph.RealWeights, Demands: testgraph.RealDemand,
			}.Build()
			g = presolve.Prepare(g).Reduce(demand, false).Parts[0].Graph
			from, to, _ := g.Columns()
			incidence, random := ir.NewIncidence(g.Nodes(), from, to), rand.New(rand.NewPCG(1, 1))
			builder, conductance := NewBuilder(incidence, 2), make([]float32, g.Edges())
			for _, spread := range []float64{0, 1.5} {
				for e := range conductance {
					conductance[e] = float32(math.Exp(spread * random.NormFloat64()))
				}
				h, err := builder.Build(t.Context(), conductance)
				if err != nil {
					t.Fatal(err)
				}
				checkSpectrum(t, incidence, conductance, h, g.Nodes(), 0.005)
			}
		})
	}
}

func TestGeometricCycleApproximatesTheInverseFromBelow(t *testing.T) {
	diagonals := []grid.Step{{Offset: grid.Point{0, 1, 1}, Weight: 1}, {Offset: grid.Point{0, 1, -1}, Weight: 1}}
	for _, c := range []struct {
		shape grid.Point
		along [3]float64
		more  []grid.Step
	}{
		{grid.Point{1, 8, 16}, [3]float64{0, 1, 1}, nil},
		{grid.Point{1, 5, 35}, [3]float64{0, 1, 1}, diagonals},
		{grid.Point{1, 11, 13}, [3]float64{0, 30, 1}, nil},
		{grid.Point{3, 4, 9}, [3]float64{0.2, 1, 1}, nil},
	} {
		t.Run(fmt.Sprint(c.shape), func(t *testing.T) {
			box := grid.NewBox("nodes", c.shape)
			steps := append(box.AxisSteps(c.along), c.more...)
			incidence := box.Incidence(steps)
			ones := make([]float32, incidence.Edges.Size)
			for e := range ones {
				ones[e] = 1
			}
			checkSpectrum(t, incidence, ones, OnLattice(box, steps), box.Points(), 0.2)
		})
	}
}
