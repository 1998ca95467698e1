package graphs

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/formattest"
)

func mustGraph(t testing.TB, content string) *Graph {
	t.Helper()
	g, err := ReadGraph(t.Context(), formattest.Text(content), GraphOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// edgesOf prints a graph by its labels, in an order that is the same for every file: an edge as "a~b:5", an arc
// as "a>b:5", and any limits after it as "[0,4]".
func edgesOf(g *Graph) string {
	var edges []string
	add := func(u, v int, twoWay bool, rest string) {
		if from, to := g.Labels.Label(u), g.Labels.Label(v); twoWay {
			edges = append(edges, min(from, to)+"~"+max(from, to)+":"+rest)
		} else {
			edges = append(edges, from+">"+to+":"+rest)
		}
	}
	if g.Arcs == nil {
		for i := range g.Network.Edges() {
			e := g.Network.Edge(i)
			add(e.From, e.To, true, fmt.Sprint(e.Weight))
		}
	}
	for i := 0; g.Arcs != nil && i < g.Arcs.Arcs(); i++ {
		a := g.Arcs.Arc(i)
		rest := fmt.Sprint(a.Cost)
		if a.Lower != 0 || format.IsFinite(a.Capacity.Limit()) {
			rest += fmt.Sprintf("[%g,%g]", a.Lower, a.Capacity.Limit())
		}
		add(a.From, a.To, a.TwoWay, rest)
	}
	slices.Sort(edges)
	return strings.Join(edges, " ")
}
