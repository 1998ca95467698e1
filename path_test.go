package tsgpu_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
	"github.com/tsgpu/tsgpu/network"
)

func ExamplePath() {
	g, _ := network.FromEdges([]network.Edge{
		{From: 0, To: 1, Weight: 2}, {From: 1, To: 2, Weight: 3}, {From: 0, To: 2, Weight: 9},
	})
	fmt.Println(tsgpu.Path(context.Background(), g, 2, 0))
	// Output: 5 [2 1 0] <nil>
}

func ExampleDistances() {
	g, _ := network.FromEdges([]network.Edge{{From: 0, To: 1, Weight: 2}, {From: 2, To: 3, Weight: 3}})
	fmt.Println(tsgpu.Distances(context.Background(), g, 0))
	// Output: [0 2 +Inf +Inf] <nil>
}

// gonumCopy keeps the cheapest of parallel edges.
func gonumCopy(g *network.Graph) *simple.WeightedUndirectedGraph {
	reference := simple.NewWeightedUndirectedGraph(0, math.Inf(1))
	for i := range g.Edges() {
		e := g.Edge(i)
		if known, _ := reference.Weight(int64(e.From), int64(e.To)); e.Weight < known {
			reference.SetWeightedEdge(reference.NewWeightedEdge(simple.Node(e.From), simple.Node(e.To), e.Weight))
		}
	}
	return reference
}

func gonumDistances(g *network.Graph, from int) []float64 {
	paths, distances := path.DijkstraFrom(simple.Node(from), gonumCopy(g)), make([]float64, g.Nodes())
	for v := range distances {
		if v != from {
			distances[v] = paths.WeightTo(int64(v))
		}
	}
	return distances
}

func TestPathsAgreeWithGonum(t *testing.T) {
	for seed := range uint64(200) {
		spec := testgraph.Random(seed, 40)
		g, _ := spec.Build()
		from := int(seed) % g.Nodes()
		reference, want := gonumCopy(g), gonumDistances(g, from)
		if got, err := tsgpu.Distances(t.Context(), g, from); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%v: got %v, %v; want %v", spec, got, err, want)
		}
		for to := range want {
			distance, route, err := tsgpu.Path(t.Context(), g, from, to)
			length := math.Inf(1)
			if route != nil && route[0] == from && route[len(route)-1] == to {
				length = 0
				for i, v := range route[1:] {
					w, _ := reference.Weight(int64(route[i]), int64(v))
					length += w
				}
			}
			if err != nil || distance != want[to] || length != want[to] {
				t.Fatalf("%v: %d to %d is %v by %v, %v; want %v", spec, from, to, distance, route, err, want[to])
			}
		}
	}
}

func TestPathRefusesBadNodesAndOverflow(t *testing.T) {
	g := graphOfTriples(t, 0, 1, 1e308, 1, 2, 1e308)
	for _, ends := range [][2]int{{-1, 0}, {0, 3}, {0, -1}, {0, 2}} {
		if _, _, err := tsgpu.Path(t.Context(), g, ends[0], ends[1]); !errors.Is(err, tsgpu.ErrInput) {
			t.Errorf("%v: got %v", ends, err)
		}
	}
	for _, g := range []*network.Graph{g, nil} {
		if _, err := tsgpu.Distances(t.Context(), g, 0); !errors.Is(err, tsgpu.ErrInput) {
			t.Errorf("got %v", err)
		}
	}
}
