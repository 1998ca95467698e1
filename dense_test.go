package tsgpu_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
	"github.com/tsgpu/tsgpu/network"
)

// denseGraph has so many copies of a complete bipartite graph, each with its own balanced demand.
func denseGraph(costs [][]float64, copies int, mass func() float64) (*network.Graph, []float64) {
	var from, to []int32
	var weight, demand []float64
	for range copies {
		first, rows, columns := len(demand), len(costs), len(costs[0])
		demand = append(demand, make([]float64, rows+columns)...)
		for i, row := range costs {
			amount := mass()
			demand[first+i] += amount
			demand[first+rows+i%columns] -= amount
			for j, cost := range row {
				from, to = append(from, int32(first+i)), append(to, int32(first+rows+j))
				weight = append(weight, min(math.Abs(cost), 1e32))
			}
		}
	}
	g, err := network.FromColumns(len(demand), from, to, weight)
	if err != nil {
		panic(err)
	}
	return g, demand
}

// Naming a method turns sifting off.
func TestSiftingAgreesWithSolvingOnEveryEdge(t *testing.T) {
	eachSeed(t, 0.06, func(_ uint64, r *rand.Rand) error {
		side := []int{70, 70, 200}[r.IntN(3)]
		masses := []func() float64{
			func() float64 { return 1 }, func() float64 { return float64(r.IntN(9) - 4) },
			func() float64 { return float64(r.IntN(20) / 19) },
		}
		g, demand := denseGraph(structuredCosts(r, side+r.IntN(20), side), 1+r.IntN(2), masses[r.IntN(3)])
		want, err := tsgpu.Solve(t.Context(), g, demand, tsgpu.Options{Method: tsgpu.Fast, Exact: true})
		if err != nil {
			return err
		}
		var last *tsgpu.Result
		for _, options := range []tsgpu.Options{{Eps: 0.05}, {Exact: true}, {Exact: true}, {TimeLimit: 1}} {
			options.Start = []*tsgpu.Result{nil, last}[r.IntN(2)]
			if last, err = tsgpu.Solve(t.Context(), g, demand, options); err != nil {
				return err
			}
			b, err := tsgpu.Verify(t.Context(), g, demand, last.Flow, last.Potential, options)
			if options.Exact {
				err = errors.Join(err, testgraph.CheckBasic(g, demand, last.Flow))
			}
			short := last.Status == tsgpu.Stopped && want.Status != tsgpu.Stopped && options.TimeLimit == 0
			if err != nil || short || !slices.Contains(last.Stages, "sifting") || !agree(b.Cost, last.Cost) ||
				last.LowerBound > want.Cost*(1+1e-13) || last.Cost < want.LowerBound*(1-1e-13) {
				return fmt.Errorf("%+v: %v to %v by %v, want %v: %w", options, last.LowerBound, last.Cost, last.Stages,
					want.Cost, err)
			}
		}
		return nil
	})
}

func rankOne(n int) [][]float64 {
	points := randomCosts(2, n, rand.New(rand.NewPCG(1, 1)).Float64)
	costs := make([][]float64, n)
	for i, a := range points[0] {
		for _, b := range points[1] {
			costs[i] = append(costs[i], 1+a*b)
		}
	}
	return costs
}

// With weights of rank one, each node's lightest edges go to the same few.
func TestSiftingTakesFewRoundsOnAnyThreads(t *testing.T) {
	g, demand := denseGraph(rankOne(500), 1, func() float64 { return 1 })
	var results [2]*tsgpu.Result
	for at := range results {
		rounds := 0
		options := tsgpu.Options{Exact: true, Threads: 1 + at, Progress: func(tsgpu.Progress) { rounds++ }}
		var err error
		if results[at], err = tsgpu.Solve(t.Context(), g, demand, options); err != nil || rounds < 2 || rounds > 10 {
			t.Fatalf("%d rounds: %v", rounds, err)
		}
	}
	if results[0].Status != tsgpu.Optimal || !reflect.DeepEqual(results[0], results[1]) {
		t.Errorf("the gaps are %v and %v, or the answers differ", results[0].Gap, results[1].Gap)
	}
}

// BenchmarkDenseGraphs solves complete bipartite graphs, beside the matching on the same numbers.
func BenchmarkDenseGraphs(b *testing.B) {
	const side = 2000
	for _, name := range []string{"random", "rank-one"} {
		costs := rankOne(side)
		if name == "random" {
			costs = randomCosts(side, side, rand.New(rand.NewPCG(1, 1)).Float64)
		}
		g, demand := denseGraph(costs, 1, func() float64 { return 1 })
		b.Run(name+"/Solve", func(b *testing.B) {
			for b.Loop() {
				if _, err := tsgpu.Solve(b.Context(), g, demand, tsgpu.Options{Exact: true}); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(name+"/Assign", func(b *testing.B) {
			for b.Loop() {
				if _, err := tsgpu.Assign(b.Context(), costs, tsgpu.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
