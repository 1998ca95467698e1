package approx_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/approx"
	"github.com/tsgpu/tsgpu/network"
)

// signs puts supplies half the lightest weight up and sinks as far down. That is
// feasible, and within diameter/lightest of the optimum.
type signs struct{ lightest, diameter float64 }

func (s signs) Alpha() float64 { return s.diameter / s.lightest }

func (s signs) Query(demand, potential []float64) error {
	for v, d := range demand {
		potential[v] = math.Copysign(s.lightest/2, d)
	}
	return nil
}

func buildSigns(ctx context.Context, g *network.Graph, _ uint64) (approx.Approximator, error) {
	distance, err := tsgpu.Distances(ctx, g, 0)
	if err != nil {
		return nil, err
	}
	_, _, weight := g.Columns()
	return signs{lightest: slices.Min(weight), diameter: 2 * slices.Max(distance)}, nil
}

// An approximator of your own needs two methods and a Builder.
func ExampleApproximator() {
	boost(buildSigns)
	// Output: α = 12, within 10% of 12: true
}

// P charges each node its distance to node 0, which pays for routing everything there.
func ExampleLinear() {
	boost(func(ctx context.Context, g *network.Graph, _ uint64) (approx.Approximator, error) {
		distance, err := tsgpu.Distances(ctx, g, 0)
		if err != nil {
			return nil, err
		}
		var p []approx.Entry
		for v, d := range distance {
			p = append(p, approx.Entry{Row: v, Node: v, Value: d})
		}
		return approx.Linear(ctx, g, p)
	})
	// Output: α = 11, within 10% of 12: true
}

// boost moves two units across a 4×4 lattice.
func boost(build approx.Builder) {
	g, err := network.FromLattice(network.Lattice{Shape: []int{4, 4}})
	if err != nil {
		log.Fatal(err)
	}
	demand := []float64{0: 2, 15: -2}
	result, err := tsgpu.Solve(context.Background(), g, demand, tsgpu.Options{
		Method: tsgpu.Paper, Eps: 0.1, Approximator: build,
	})
	if err != nil {
		log.Fatal(err)
	}
	own := result.Boosting
	fmt.Printf("α = %.0f, within 10%% of 12: %v\n", own.Alpha, own.LowerBound >= 12/1.1 && own.Cost <= 12*1.1)
}
