package tsgpu_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
	"github.com/tsgpu/tsgpu/network"
)

// farApart is the hardest case for float64 potentials: two pairs trade large amounts
// over light edges, and a trickle crosses the heavy edge between them, which puts one
// pair's potentials far from zero.
func farApart(t *testing.T, random *rand.Rand, decades float64) (*network.Graph, []float64) {
	t.Helper()
	amount := math.Round(math.Pow(10, min(decades, 15)))
	light := func() float64 { return 1 + random.Float64() }
	g := graphOfTriples(t, 0, 1, light(), 2, 3, light(), 1, 2, math.Pow(10, decades)*light())
	return g, []float64{amount + 1, -amount, amount, -amount - 1}
}

func TestTheStatedRangeOfWeights(t *testing.T) {
	for _, c := range []struct {
		options        tsgpu.Options
		within, beyond float64 // decades
	}{{tsgpu.Options{}, 12, 15}, {tsgpu.Options{Exact: true}, 5, 8}} {
		random, stopped := rand.New(rand.NewPCG(5, 5)), map[float64]int{}
		for range 200 {
			for _, decades := range []float64{c.within, c.beyond} {
				g, demand := farApart(t, random, decades)
				result := solved(t, t.Context(), g, demand, c.options)
				if err := falsehood(g, result, testgraph.Optimum(g, demand)); err != nil {
					t.Fatal(err)
				}
				if result.Status == tsgpu.Stopped {
					stopped[decades]++
				}
			}
		}
		if stopped[c.within] > 0 || stopped[c.beyond] == 0 {
			t.Errorf("exact %v: stops by decades are %v", c.options.Exact, stopped)
		}
	}
}
