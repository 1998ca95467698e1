package network_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/tsgpu/tsgpu/network"
)

func TestArcsComeBackAsGiven(t *testing.T) {
	arcs := []network.Arc{
		{From: 0, To: 3, Cost: -2},
		{From: 3, To: 3, Lower: -1, Capacity: network.AtMost(0)},
		{From: 1, To: 0, Cost: 1, Capacity: network.AtMost(4), TwoWay: true},
		{From: 0, To: 3, Lower: 2, Capacity: network.AtMost(math.Inf(1))},
	}
	g, err := network.FromArcs(arcs)
	if err != nil || g.Nodes() != 4 || g.Arcs() != len(arcs) {
		t.Fatal(g, err)
	}
	for i, want := range arcs {
		if g.Arc(i) != want {
			t.Errorf("arc %d is %+v, not %+v", i, g.Arc(i), want)
		}
	}
	inf := math.Inf(1)
	if c := g.WithoutLimits().Columns(); c.Lower != nil || !slices.Equal(c.Capacity, []float64{inf, 0, inf, inf}) {
		t.Errorf("without limits: %+v", c)
	}
}

func TestBadArcsAreRefused(t *testing.T) {
	for want, arc := range map[string]network.Arc{
		"joins -1":             {From: -1},
		"costs must be finite": {Cost: math.Inf(-1)},
		"has capacity NaN":     {Capacity: network.AtMost(math.NaN())},
		"has capacity -1":      {Capacity: network.AtMost(-1)},
		"above its capacity 2": {Lower: 3, Capacity: network.AtMost(2)},
		"must be finite":       {Lower: math.Inf(-1)},
		"may be negative":      {Cost: -1, TwoWay: true},
		"may have one":         {Lower: 1, TwoWay: true},
	} {
		if _, err := network.FromArcs([]network.Arc{arc}); !errors.Is(err, network.ErrInvalid) ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := network.FromArcColumns(1, network.ArcColumns{Lower: []float64{0}}); err == nil {
		t.Error("columns of different lengths were taken")
	}
}

func TestGonumArcsKeepDirectionAndLoneNodes(t *testing.T) {
	source := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	source.AddNode(simple.Node(99))
	source.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(7), T: simple.Node(-2), W: -1.5})
	g, ids, err := network.FromGonumDirected(source, func(e graph.WeightedEdge) (float64, network.Capacity) {
		return 1, network.AtMost(float64(e.From().ID()))
	})
	want := network.Arc{From: 1, To: 0, Cost: -1.5, Lower: 1, Capacity: network.AtMost(7)}
	if err != nil || !slices.Equal(ids, []int64{-2, 7, 99}) || g.Nodes() != 3 || g.Arcs() != 1 || g.Arc(0) != want {
		t.Error(g, ids, err)
	}
}
