package approx

import (
	"testing"

	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
)

func TestSparsifiersKeepDistancesWithinTheirStretch(t *testing.T) {
	for name, sparsify := range map[string]sparsifier{"spanner": baswanaSen, "emulator": lowHopEmulator} {
		for spec := range problems {
			spec.Nodes *= 3
			g, _ := spec.Build()
			h, stretch, err := sparsify(t.Context(), g, spec.Seed)
			if err != nil {
				t.Fatal(err)
			}
			inG, inH := distances(g), distances(h)
			for u := range inG {
				for v, d := range inG[u] {
					if inH[u][v] < d*(1-1e-12) || inH[u][v] > stretch*d*(1+1e-12) {
						t.Fatalf("%s on %v: distance %g became %g, with β = %g", name, spec, d, inH[u][v], stretch)
					}
				}
			}
		}
	}
}

func TestSparsifiersDropMostOfACompleteGraph(t *testing.T) {
	g, _ := testgraph.Spec{
		Family: testgraph.Complete, Nodes: 300, Weights: testgraph.RealWeights, Demands: testgraph.NoDemand,
	}.Build()
	for name, sparsify := range map[string]sparsifier{"spanner": baswanaSen, "emulator": lowHopEmulator} {
		h, _, err := sparsify(t.Context(), g, 1)
		if err != nil {
			t.Fatal(err)
		}
		if h.Edges() > g.Edges()/5 {
			t.Errorf("%s keeps %d of %d edges", name, h.Edges(), g.Edges())
		}
	}
}
