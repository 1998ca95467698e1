package simplex_test

import (
	"testing"

	"github.com/tsgpu/tsgpu/internal/exact/simplex"
)

func TestGrowingKeepsItsBasisWhileArcsComeAndGo(t *testing.T) {
	g := simplex.NewGrowing([]float64{2, 1, -1, -2}, 2)
	for v := range 4 {
		g.PriceHubArc(v, 50)
	}
	expect := func(want float64) {
		t.Helper()
		if _, err := g.Optimize(t.Context(), 0); err != nil {
			t.Fatal(err)
		}
		cost := 0.0
		for arc := range g.Flows() {
			cost += arc.Cost * arc.Flow
		}
		if bound := 2*g.Potential(0) + g.Potential(1) - g.Potential(2) - 2*g.Potential(3); cost != want || bound != want {
			t.Errorf("the cost is %v and the bound %v, want %v", cost, bound, want)
		}
	}
	expect(300)
	g.Add(0, 2, 1)
	g.Add(3, 0, 5) // of no use against its direction
	expect(201)
	g.Add(0, 3, -4)
	g.Add(1, 3, 7)
	expect(4)
	g.Retain(func(int32, int32, float64) bool { return false })
	expect(4)
	g.Add(1, 2, 3)
	expect(-5)
}
