package stencil

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/tsgpu/tsgpu/network"
)

func unlimited(shape []int, spacing []float64, norm Norm) Request {
	return Request{
		Shape: shape, Spacing: spacing, Norm: norm, Reach: math.MaxInt, MaxSteps: math.MaxInt, MaxEdges: math.MaxInt,
	}
}

func TestKnownStretchOnSquarePixels(t *testing.T) {
	for reach, want := range map[int]struct {
		steps   int
		percent float64
	}{1: {4, 8.24}, 2: {8, 2.75}, 3: {16, 1.31}, 5: {40, 0.49}} {
		r := unlimited([]int{200, 200}, []float64{1, 1}, Euclidean)
		r.Reach = reach
		if s, _ := Build(r); len(s.Steps) != want.steps || math.Abs(100*(s.Stretch-1)-want.percent) > 0.005 {
			t.Errorf("reach %d: %d steps and stretch %g, want %+v", reach, len(s.Steps), s.Stretch, want)
		}
	}
}

func TestChebyshevOnUnequalSpacingTakesALongStep(t *testing.T) {
	s, _ := Build(unlimited([]int{50, 50}, []float64{3, 1}, Chebyshev))
	if last := s.Steps[len(s.Steps)-1]; s.Stretch > 1+1e-12 || last.Offset[0] != 1 || last.Offset[1] != -3 ||
		last.Weight != 3 {
		t.Errorf("got %+v", s)
	}
}

// measuredStretch takes the extremes of path length over norm among all pairs of points.
func measuredStretch(g *network.Graph, r Request) (least, most float64) {
	reference := simple.NewWeightedUndirectedGraph(0, math.Inf(1))
	for i := range g.Edges() {
		e := g.Edge(i)
		reference.SetWeightedEdge(reference.NewWeightedEdge(simple.Node(e.From), simple.Node(e.To), e.Weight))
	}
	least, most = 1, 1
	for u := range g.Nodes() {
		paths := path.DijkstraFrom(simple.Node(u), reference)
		for v := range u {
			var offset [3]float64
			for axis, p, q := len(r.Shape)-1, u, v; axis >= 0; axis, p, q = axis-1, p/r.Shape[axis], q/r.Shape[axis] {
				offset[axis] = math.Abs(float64(p%r.Shape[axis]-q%r.Shape[axis])) * r.Spacing[axis]
			}
			ratio := paths.WeightTo(int64(v)) / r.Norm(offset[0], offset[1], offset[2])
			least, most = min(least, ratio), max(most, ratio)
		}
	}
	return least, most
}

func TestStretchIsThatOfTheWorstPair(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 60 {
		r := unlimited(nil, nil, []Norm{Euclidean, Chebyshev}[trial%2])
		axes := 1 + random.IntN(3)
		for range axes {
			r.Shape, r.Spacing = append(r.Shape, 1+random.IntN(15/axes)), append(r.Spacing, 0.3+2*random.Float64())
		}
		r.Slack, r.Reach = 0.1*random.Float64(), 1+random.IntN(5)
		s, _ := Build(r)
		g, err := network.FromLattice(network.Lattice{Shape: r.Shape, Steps: s.Steps})
		if err != nil {
			t.Fatal(err)
		}
		if least, most := measuredStretch(g, r); least < 1-1e-14 || most > s.Stretch || most < s.Stretch-1e-12 {
			t.Errorf("%+v: ratios run from %v to %v, but the stretch is %v", r, least, most, s.Stretch)
		}
		r.MaxEdges = g.Edges()
		_, fits := Build(r)
		r.MaxEdges--
		if _, alsoFits := Build(r); !fits || alsoFits && g.Edges() > 0 {
			t.Errorf("%+v: the budget is not the lattice's %d edges", r, g.Edges())
		}
	}
}
