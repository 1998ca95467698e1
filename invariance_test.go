package tsgpu_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
	"github.com/tsgpu/tsgpu/network"
)

// rewrite restates a problem in place, and returns what that multiplies the optimum by.
type rewrite func(edges *[]network.Edge, demand *[]float64) (factor float64)

func scaleDemand(factor float64) rewrite {
	return func(_ *[]network.Edge, demand *[]float64) float64 {
		for v := range *demand {
			(*demand)[v] *= factor
		}
		return max(factor, -factor)
	}
}

var rewrites = map[string]rewrite{
	"demands scaled": scaleDemand(0x1p-200),
	"signs swapped":  scaleDemand(-1),
	"weights scaled": func(edges *[]network.Edge, _ *[]float64) float64 {
		for i := range *edges {
			(*edges)[i].Weight *= 0x1p150
		}
		return 0x1p150
	},
	"nodes relabelled": func(edges *[]network.Edge, demand *[]float64) float64 {
		label := rand.New(rand.NewPCG(1, 2)).Perm(len(*demand))
		for v, d := range slices.Clone(*demand) {
			(*demand)[label[v]] = d
		}
		for i, e := range *edges {
			(*edges)[i].From, (*edges)[i].To = label[e.From], label[e.To]
		}
		return 1
	},
	"edges split": func(edges *[]network.Edge, demand *[]float64) float64 {
		for i, e := range (*edges)[:len(*edges)/2] {
			middle := len(*demand)
			(*edges)[i] = network.Edge{From: e.From, To: middle, Weight: e.Weight / 2}
			*edges, *demand = append(*edges, network.Edge{From: middle, To: e.To, Weight: e.Weight / 2}), append(*demand, 0)
		}
		return 1
	},
}

func rewritten(t *testing.T, g *network.Graph, demand []float64, change rewrite) (*network.Graph, []float64, float64) {
	t.Helper()
	var edges []network.Edge
	for i := range g.Edges() {
		edges = append(edges, g.Edge(i))
	}
	demand = slices.Clone(demand)
	factor := change(&edges, &demand)
	last := len(demand) - 1
	g, err := network.FromEdges(append(edges, network.Edge{From: last, To: last})) // the loop keeps isolated nodes
	if err != nil {
		t.Fatal(err)
	}
	return g, demand, factor
}

func TestRestatingAProblemMovesTheAnswerAsItMust(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*trials/10; seed++ {
		spec := testgraph.Random(seed, 30)
		if spec.Demands == testgraph.RoundedDemand { // which side is scaled to balance depends on the signs
			spec.Demands = testgraph.RealDemand
		}
		original, originalDemand := spec.Build()
		optimum := testgraph.Optimum(original, originalDemand)
		for name, change := range rewrites {
			g, demand, factor := rewritten(t, original, originalDemand, change)
			for _, route := range routes() {
				result, err := tsgpu.Solve(t.Context(), g, demand, route.options)
				if err == nil {
					err = falsehood(g, result, times(optimum, factor))
				}
				if err != nil {
					t.Errorf("%v, %s, %s: %v", spec, name, route.name, err)
				} else if route.owesEps && spec.Certifiable() && result.Status == tsgpu.Stopped {
					t.Errorf("%v, %s, %s: stopped at a gap of %g", spec, name, route.name, result.Gap)
				}
			}
		}
	}
}
