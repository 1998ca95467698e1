package paper

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tsgpu/tsgpu/approx"
	"github.com/tsgpu/tsgpu/backend/cpu"
	"github.com/tsgpu/tsgpu/internal/compute"
	"github.com/tsgpu/tsgpu/internal/paper/linear"
	"github.com/tsgpu/tsgpu/internal/paper/mwround"
	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
	"github.com/tsgpu/tsgpu/mw"
	"github.com/tsgpu/tsgpu/network"
)

// loops returns every way of running an approximator.
func loops(t *testing.T, g *network.Graph, a approx.Approximator, fixedStep bool) map[string]loop {
	t.Helper()
	folded, err := newFolded(t.Context(), a.(*linear.Operator))
	if err != nil {
		t.Fatal(err)
	}
	return map[string]loop{
		"host": hostLoop{g, a, fixedStep},
		"factored": newDeviceLoop(compute.On(open(t, cpu.Available()[0], 1)), g, newFactored(a.(*linear.Operator)),
			a.Alpha(), fixedStep),
		"folded": newDeviceLoop(compute.On(open(t, cpu.Available()[0], 1)), g, folded, a.Alpha(), fixedStep),
	}
}

// From φ = 0 and within 4α²ε⁻²·ln(2m) rounds, a trial must end in one of the lemma's two cases.
func TestLemma(t *testing.T) {
	const eps, slack = 0.2, 1e-4
	seen := map[mw.Status]int{}
	for i, name := range approx.Names() {
		for j, family := range []testgraph.Family{testgraph.Lattice, testgraph.Expander} {
			spec := testgraph.Spec{
				Family: family, Nodes: 12, Weights: testgraph.RealWeights, Demands: testgraph.WholeDemand, Seed: uint64(2*i + j),
			}
			g, demand := spec.Build()
			optimum, _ := testgraph.Optimum(g, demand).Float64()
			build, _ := approx.Named(name)
			a, err := build(t.Context(), g, spec.Seed)
			if err != nil {
				t.Fatal(err)
			}
			s := newSearch(t.Context(), g, demand, Settings{})
			for _, fixedStep := range []bool{true, false} {
				for kind, l := range loops(t, g, a, fixedStep) {
					for _, ratio := range []float64{0.5, 0.8, 1.05, 2} {
						what := fmt.Sprintf("%s, %s, fixed step %v, guess %g·OPT on %v", name, kind, fixedStep, ratio, spec)
						attempt := trial{
							routing: s.routing, guess: ratio * optimum, eps: eps,
							maxRounds: int(math.Ceil(mwround.Bound(eps, a.Alpha(), g.Edges()))),
						}
						o, err := l.run(t.Context(), attempt)
						if seen[o.status]++; err != nil || o.status == mw.Stopped {
							t.Fatalf("%s: no outcome in %d rounds: %v", what, o.rounds, err)
						}
						if o.status == mw.Solved {
							_, slope := s.feasible(attempt, o)
							potential := s.tree.Integrate(slope)
							if value := testgraph.Value(demand, potential); testgraph.CheckPotential(g, potential) != nil ||
								value < attempt.guess*(1-slack) {
								t.Errorf("%s: potentials of value %g·guess", what, value/attempt.guess)
							}
							continue
						}
						flow := flowOf(g, attempt.guess, o.weights)
						left, _ := testgraph.Optimum(g, floats.SubTo(make([]float64, len(demand)), demand, divergence(g, flow))).Float64()
						if cost := testgraph.Cost(g, flow); cost > attempt.guess*(1+slack) || left > eps*attempt.guess*(1+slack) {
							t.Errorf("%s: the flow costs %g·guess and leaves %g·guess", what, cost/attempt.guess, left/attempt.guess)
						}
					}
				}
			}
		}
	}
	if seen[mw.Solved] == 0 || seen[mw.OracleFailed] == 0 {
		t.Errorf("outcomes: %v", seen)
	}
}

func TestSoftmaxSurvivesAHugeIterate(t *testing.T) {
	g, demand := roads.Build()
	a, err := approx.Nets(t.Context(), g, 1)
	if err != nil {
		t.Fatal(err)
	}
	s := newSearch(t.Context(), g, demand, Settings{})
	for kind, l := range loops(t, g, a, false) {
		attempt := trial{routing: s.routing, guess: s.upper, eps: 1e-3, maxRounds: 10}
		o, _ := l.run(t.Context(), attempt)
		attempt.start = floats.ScaleTo(o.sum, 1e20, o.sum)
		o, err := l.run(t.Context(), attempt)
		if norm := floats.Norm(o.weights, 1); err != nil || !(norm > 0 && norm <= 1+1e-5) || floats.HasNaN(o.slope) {
			t.Errorf("%s: ‖p‖₁ = %g, %v", kind, norm, err)
		}
	}
}
