package approx

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu/network"
)

func TestLinear(t *testing.T) {
	g, _ := network.FromColumns(3, []int32{0, 1}, []int32{1, 2}, []float64{1, 4})
	// The rows charge nodes 0 and 2 twice their distance to node 1.
	a, err := Linear(t.Context(), g, []Entry{
		{Row: 7, Node: 2, Value: 5}, {Row: 0, Node: 0, Value: 2}, {Row: 7, Node: 2, Value: 3},
	})
	if err != nil {
		t.Fatal(err)
	}
	potential := make([]float64, 3)
	if err := a.Query([]float64{1, 0, -1}, potential); err != nil || a.Alpha() != 2 ||
		!slices.Equal(potential, []float64{1, 0, -4}) {
		t.Errorf("α = %g, φ = %v, %v", a.Alpha(), potential, err)
	}
	if a.Query([]float64{1, -1}, potential) == nil {
		t.Error("a short demand was accepted")
	}

	for _, p := range [][]Entry{nil, {{Node: 0, Value: 0.5}}} {
		if _, err := Linear(t.Context(), g, p); !errors.Is(err, ErrGuarantee) {
			t.Errorf("P = %v: got %v", p, err)
		}
	}
	for _, bad := range []Entry{{Row: -1}, {Node: 3}, {Node: -1}, {Value: math.NaN()}} {
		if _, err := Linear(t.Context(), g, []Entry{{Value: 9}, bad}); err == nil {
			t.Errorf("%+v was accepted", bad)
		}
	}
}
