package minspan

import (
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu/network"
)

func TestSquare(t *testing.T) {
	g, err := network.FromEdges([]network.Edge{
		{From: 0, To: 1, Weight: 1}, {From: 2, To: 1, Weight: 2}, {From: 2, To: 3, Weight: 3}, {From: 0, To: 3, Weight: 4},
	})
	if err != nil {
		t.Fatal(err)
	}
	tree := Of(t.Context(), g, 0)
	if got, want := tree.Complete([]float64{3, 0, 0, -3}, []float64{9, 9, 9, 1}),
		[]float64{2, -2, 2, 1}; !slices.Equal(got, want) {
		t.Errorf("flow %v, want %v", got, want)
	}
	if got, want := tree.Integrate([]float64{1, -1, 0.5, 9}), []float64{0, -1, -3, -4.5}; !slices.Equal(got, want) {
		t.Errorf("potential %v, want %v", got, want)
	}
}
