package graphs

import (
	"fmt"
	"slices"
	"strings"
	"testing"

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

// edgesOf prints a graph's edges by their labels, in an order that is the same for every file.
func edgesOf(g *Graph) string {
	var edges []string
	for i := range g.Network.Edges() {
		e := g.Network.Edge(i)
		from, to := g.Labels.Label(e.From), g.Labels.Label(e.To)
		edges = append(edges, fmt.Sprintf("%s~%s:%g", min(from, to), max(from, to), e.Weight))
	}
	slices.Sort(edges)
	return strings.Join(edges, " ")
}
