package network_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/simple"

	"github.com/tsgpu/tsgpu/network"
)

func checkEdges(t *testing.T, g *network.Graph, err error, nodes int, want ...network.Edge) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	var got []network.Edge
	for i := range g.Edges() {
		got = append(got, g.Edge(i))
	}
	if g.Nodes() != nodes || !slices.Equal(got, want) {
		t.Errorf("%d nodes and %v; want %d and %v", g.Nodes(), got, nodes, want)
	}
}

func edge(from, to int, weight float64) network.Edge {
	return network.Edge{From: from, To: to, Weight: weight}
}

func TestBuilderKeepsEdgesAsGiven(t *testing.T) {
	var b network.Builder
	b.AddEdge(2, 0, 1.5)
	b.AddEdge(0, 0, 0)
	b.AddNode()
	g, err := b.Build()
	b.AddEdge(7, 8, 1)
	checkEdges(t, g, err, 4, edge(2, 0, 1.5), edge(0, 0, 0))
}

func TestLatticeListsStepByStep(t *testing.T) {
	g, err := network.FromLattice(network.Lattice{Shape: []int{2, 2}})
	checkEdges(t, g, err, 4, edge(0, 1, 1), edge(2, 3, 1), edge(0, 2, 1), edge(1, 3, 1))
	g, err = network.FromLattice(network.Lattice{Shape: []int{2, 3}, Steps: []network.Step{
		{Offset: []int{1, -1}, Weight: 2}, {Offset: []int{0, 3}, Weight: 1},
	}})
	checkEdges(t, g, err, 6, edge(1, 3, 2), edge(2, 4, 2))
}

func TestFromGonumNumbersByID(t *testing.T) {
	source := simple.NewWeightedUndirectedGraph(0, math.Inf(1))
	source.AddNode(simple.Node(5))
	source.SetWeightedEdge(source.NewWeightedEdge(simple.Node(40), simple.Node(-3), 2.5))
	g, ids, err := network.FromGonum(source)
	checkEdges(t, g, err, 3, edge(0, 2, 2.5))
	if !slices.Equal(ids, []int64{-3, 5, 40}) {
		t.Errorf("the IDs are %v", ids)
	}
}

func TestInvalidGraphsAreRefused(t *testing.T) {
	for _, e := range []network.Edge{
		edge(0, 1, -1), edge(0, 1, math.NaN()), edge(0, 1, math.Inf(1)), edge(-1, 1, 1), edge(0, network.MaxNodes, 1),
	} {
		if _, err := network.FromEdges([]network.Edge{e}); !errors.Is(err, network.ErrInvalid) {
			t.Errorf("%v gives %v", e, err)
		}
	}
	for _, l := range []network.Lattice{
		{}, {Shape: []int{0}}, {Shape: []int{1 << 20, 1 << 20, 1 << 20}}, {Shape: []int{1 << 10, 1 << 9, 1 << 9}},
		{Shape: []int{2, 2}, Steps: []network.Step{{Offset: []int{1}, Weight: 1}}},
	} {
		if _, err := network.FromLattice(l); !errors.Is(err, network.ErrInvalid) {
			t.Errorf("%v gives %v", l, err)
		}
	}
	if _, err := network.FromColumns(2, []int32{0}, []int32{2}, []float64{1}); !errors.Is(err, network.ErrInvalid) {
		t.Errorf("an edge beyond the nodes gives %v", err)
	}
}
