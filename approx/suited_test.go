package approx

import (
	"testing"

	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
)

func TestTheDefaultSuitsTheGraph(t *testing.T) {
	for family, want := range map[testgraph.Family]Builder{testgraph.Tree: MST, testgraph.Expander: Nets} {
		g, _ := testgraph.Spec{
			Family: family, Nodes: 400, Weights: testgraph.UnitWeights, Demands: testgraph.NoDemand,
		}.Build()
		var alpha [2]float64
		for i, build := range []Builder{suited, want} {
			a, err := build(t.Context(), g, 0)
			if err != nil {
				t.Fatal(err)
			}
			alpha[i] = a.Alpha()
		}
		if alpha[0] != alpha[1] {
			t.Errorf("%s: α is %g, want %g", family, alpha[0], alpha[1])
		}
	}
}
