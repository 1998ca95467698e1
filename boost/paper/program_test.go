package paper

import (
	"maps"
	"testing"

	"github.com/tsgpu/tsgpu/approx"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/internal/paper/linear"
	"github.com/tsgpu/tsgpu/lowering"
	"github.com/tsgpu/tsgpu/network"
)

func roundOn(t *testing.T, build approx.Builder, side int, fixedStep bool) (*graphops.Program, *factored) {
	t.Helper()
	g, _ := network.FromLattice(network.Lattice{Shape: []int{side, side}})
	a, err := build(t.Context(), g, 1)
	if err != nil {
		t.Fatal(err)
	}
	o := newFactored(a.(*linear.Operator))
	return roundProgram("round", newVariables(o.edges()), o, fixedStep), o
}

// operations counts what a round does to node and edge vectors.
type operations struct{ b, bTranspose, elementwise, reductions int }

// count also returns how often each matrix of the approximator is applied.
func count(p *graphops.Program, o *factored) (ops operations, queries map[*ir.Matrix]int) {
	queries = map[*ir.Matrix]int{}
	incidence := ir.Of(o.incidence)
	for _, op := range ir.Of(p).Operations {
		switch op.Op {
		case ir.Map:
			if op.Space == incidence.Nodes || op.Space == incidence.Edges {
				ops.elementwise++
			}
		case ir.Reduce:
			ops.reductions++
		case ir.Product:
			queries[op.Matrix]++
		}
	}
	ops.b, ops.bTranspose = queries[incidence.B], queries[incidence.BTranspose]
	delete(queries, incidence.B)
	delete(queries, incidence.BTranspose)
	return ops, queries
}

// The paper's PRAM and CONGEST bounds rest on this. docs/boosting.md gives the same counts.
func TestARoundIsConstantWorkAndOneQuery(t *testing.T) {
	for fixedStep, want := range map[bool]operations{true: {1, 1, 19, 4}, false: {1, 1, 22, 6}} {
		for _, name := range approx.Names() {
			for _, side := range []int{2, 7, 24} {
				build, _ := approx.Named(name)
				p, o := roundOn(t, build, side, fixedStep)
				got, queries := count(p, o)
				if got != want {
					t.Errorf("%s, side %d, fixed step %v: %+v, want %+v", name, side, fixedStep, got, want)
				}
				for _, spread := range o.spread {
					if queries[ir.Of(spread.forward)] != 1 || queries[ir.Of(spread.backward)] != 1 || len(queries) != 2*len(o.spread) {
						t.Errorf("%s, side %d: P and Pᵀ are not applied once each", name, side)
					}
				}
			}
		}
	}
}

func kernels(t *testing.T, p *graphops.Program) map[string]*ir.Kernel {
	t.Helper()
	plan, err := lowering.Lower(p)
	if err != nil {
		t.Fatal(err)
	}
	byName := map[string]*ir.Kernel{}
	for _, launch := range ir.Of(plan).Launches {
		byName[launch.Kernel.Name()] = launch.Kernel
	}
	return byName
}

func TestSamplesHaveEveryKernel(t *testing.T) {
	shipped := map[string]*ir.Kernel{}
	for _, p := range Programs() {
		maps.Copy(shipped, kernels(t, p))
	}
	for _, name := range approx.Names() {
		for _, side := range []int{2, 24} {
			build, _ := approx.Named(name)
			for _, fixedStep := range []bool{true, false} {
				p, _ := roundOn(t, build, side, fixedStep)
				for key, kernel := range kernels(t, p) {
					if shipped[key] == nil {
						t.Errorf("%s, side %d: no sample has the kernel\n%v", name, side, kernel)
					}
				}
			}
		}
	}
}
