package network

import (
	"slices"

	"gonum.org/v1/gonum/graph"
)

// FromGonum copies a gonum graph. Node i of the copy is the node with ID ids[i];
// the IDs ascend.
func FromGonum(source graph.WeightedUndirected) (g *Graph, ids []int64, err error) {
	if source == nil {
		return nil, nil, invalid("the gonum graph is nil")
	}
	ids = sortedIDs(source.Nodes())
	var b Builder
	for range ids {
		b.AddNode()
	}
	for i, id := range ids {
		for _, other := range sortedIDs(source.From(id)) {
			if j, found := slices.BinarySearch(ids, other); found && i < j {
				b.AddEdge(i, j, source.WeightedEdge(id, other).Weight())
			}
		}
	}
	g, err = b.Build()
	return g, ids, err
}

// FromGonumDirected copies a directed gonum graph, with its weights as costs. Node i of the copy is the node
// with ID ids[i]; the IDs ascend. Unless it is nil, limits gives each edge's lower limit and capacity.
func FromGonumDirected(
	source graph.WeightedDirected, limits func(graph.WeightedEdge) (lower float64, capacity Capacity),
) (g *Digraph, ids []int64, err error) {
	if source == nil {
		return nil, nil, invalid("the gonum graph is nil")
	}
	ids = sortedIDs(source.Nodes())
	var arcs []Arc
	for i, id := range ids {
		for _, other := range sortedIDs(source.From(id)) {
			edge := source.WeightedEdge(id, other)
			arc := Arc{From: i, Cost: edge.Weight()}
			arc.To, _ = slices.BinarySearch(ids, other)
			if limits != nil {
				arc.Lower, arc.Capacity = limits(edge)
			}
			arcs = append(arcs, arc)
		}
	}
	g, err = fromArcs(len(ids), arcs)
	return g, ids, err
}

func sortedIDs(nodes graph.Nodes) []int64 {
	var ids []int64
	for nodes.Next() {
		ids = append(ids, nodes.Node().ID())
	}
	slices.Sort(ids)
	return ids
}
