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
// lie in [1 − factor, 1]. The 1 keeps the booster stable. The factor is the most of an error that
// one cycle leaves: the convergence factor.
func checkSpectrum(
	t *testing.T, incidence *ir.Incidence, conductance []float32, h *Hierarchy, points int, factor float64,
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
		if real(value) >= 1-factor {
			above++
		}
	}
	if above != points-1 {
		t.Errorf("%d of %d modes converge by a factor worse than %v", points-1-above, points-1, factor)
	}
}

func TestAggregationApproximatesTheInverseFromBelow(t *testing.T) {
	// The factors are for equal conductances, and for log-normal ones. Each allows 1 − factor to be a
	// sixth below what was measured. Chains converge worst, since the finest level is not smoothed.
	for family, factors := range map[testgraph.Family][2]float64{
		testgraph.Star: {0.47, 0.47}, testgraph.Expander: {0.56, 0.845}, testgraph.Lattice: {0.79, 0.941},
		testgraph.Roads: {0.894, 0.956}, testgraph.Path: {0.945, 0.984},
	} {
		t.Run(string(family), func(t *testing.T) {
			g, demand := testgraph.Spec{
				Family: family, Nodes: 150, Weights: testgraph.RealWeights, Demands: testgraph.RealDemand,
			}.Build()
			g = presolve.Prepare(g).Reduce(demand, false).Parts[0].Graph
			from, to, _ := g.Columns()
			incidence, random := ir.NewIncidence(g.Nodes(), from, to), rand.New(rand.NewPCG(1, 1))
			builder, conductance := NewBuilder(incidence, 2), make([]float32, g.Edges())
			for i, spread := range []float64{0, 1.5} {
				for e := range conductance {
					conductance[e] = float32(math.Exp(spread * random.NormFloat64()))
				}
				h, err := builder.Build(t.Context(), conductance)
				if err != nil {
					t.Fatal(err)
				}
				checkSpectrum(t, incidence, conductance, h, g.Nodes(), factors[i])
			}
		})
	}
}

func TestGeometricCycleApproximatesTheInverseFromBelow(t *testing.T) {
	diagonals := []grid.Step{{Offset: grid.Point{0, 1, 1}, Weight: 1}, {Offset: grid.Point{0, 1, -1}, Weight: 1}}
	for _, c := range []struct {
		shape  grid.Point
		along  [3]float64
		more   []grid.Step
		factor float64
	}{
		{grid.Point{1, 8, 16}, [3]float64{0, 1, 1}, nil, 0.53},
		{grid.Point{1, 5, 35}, [3]float64{0, 1, 1}, diagonals, 0.69},
		{grid.Point{1, 11, 13}, [3]float64{0, 30, 1}, nil, 0.67},
		{grid.Point{3, 4, 9}, [3]float64{0.2, 1, 1}, nil, 0.69},
	} {
		t.Run(fmt.Sprint(c.shape), func(t *testing.T) {
			box := grid.NewBox("nodes", c.shape)
			steps := append(box.AxisSteps(c.along), c.more...)
			incidence := box.Incidence(steps)
			ones := make([]float32, incidence.Edges.Size)
			for e := range ones {
				ones[e] = 1
			}
			checkSpectrum(t, incidence, ones, OnLattice(box, steps), box.Points(), c.factor)
		})
	}
}
