// Package minspan builds a minimum spanning tree and routes demands on it.
package minspan

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/minheap"
	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
	"github.com/tsgpu/tsgpu/internal/graph/forest"
	"github.com/tsgpu/tsgpu/network"
)

// pollNodes is how many nodes join between looks at the context.
const pollNodes = 1 << 12

// Tree is a minimum spanning tree of its root's component. Routing a demand on it
// costs less than n times the optimum.
type Tree struct {
	// Order lists the nodes from the root on, each after its parent.
	Order []int32
	// Up has each node's parent and the edge to it; both are −1 at the root.
	Up []adjacency.Arc

	graph  *network.Graph
	inTree []bool
}

// Of grows the tree from a root by Prim's algorithm, in O(m log n). Once ctx ends it completes
// the tree breadth first, which is quick but not minimal.
func Of(ctx context.Context, g *network.Graph, root int32) *Tree {
	t := &Tree{Up: slices.Repeat([]adjacency.Arc{{Node: -1, Edge: -1}}, g.Nodes()), graph: g}
	_, _, weight := g.Columns()
	arcs := adjacency.Of(g)
	joined, lightest := make([]bool, g.Nodes()), slices.Repeat([]float64{math.Inf(1)}, g.Nodes())
	var queue minheap.Heap[int32]
	for queue.Push(0, root); queue.Len() > 0; {
		if len(t.Order)%pollNodes == pollNodes-1 && ctx.Err() != nil {
			t.spanRest(arcs, joined)
			break
		}
		_, v := queue.Pop()
		if joined[v] {
			continue
		}
		joined[v], t.Order = true, append(t.Order, v)
		for _, arc := range arcs.At(v) {
			if w := weight[arc.Edge]; !joined[arc.Node] && w < lightest[arc.Node] {
				lightest[arc.Node], t.Up[arc.Node] = w, adjacency.Arc{Node: v, Edge: arc.Edge}
				queue.Push(w, arc.Node)
			}
		}
	}
	t.inTree = make([]bool, g.Edges())
	for _, v := range t.Order[1:] {
		t.inTree[t.Up[v].Edge] = true
	}
	return t
}

func (t *Tree) spanRest(arcs *adjacency.List, joined []bool) {
	for i := 0; i < len(t.Order); i++ {
		for _, arc := range arcs.At(t.Order[i]) {
			if !joined[arc.Node] {
				t.Up[arc.Node] = adjacency.Arc{Node: t.Order[i], Edge: arc.Edge}
				joined[arc.Node], t.Order = true, append(t.Order, arc.Node)
			}
		}
	}
}

// Complete returns the flow that routes the demand and equals the given one off
// the tree. The root absorbs any imbalance.
func (t *Tree) Complete(demand, flow []float64) []float64 {
	from, to, _ := t.graph.Columns()
	complete := slices.Clone(flow)
	new(forest.Router).Complete(from, to, t.inTree, demand, complete, int(t.Order[0]))
	return complete
}

// Integrate returns the potential that is 0 at the root and has W⁻¹Bᵀφ = slope on the tree.
func (t *Tree) Integrate(slope []float64) []float64 {
	_, _, weight := t.graph.Columns()
	potential := make([]float64, len(t.Up))
	for _, v := range t.Order[1:] {
		up := t.Up[v]
		potential[v] = potential[up.Node] + t.upward(v)*slope[up.Edge]*weight[up.Edge]
	}
	return potential
}

// upward returns the sign of a flow from v to its parent.
func (t *Tree) upward(v int32) float64 {
	if from, _, _ := t.graph.Columns(); from[t.Up[v].Edge] == v {
		return 1
	}
	return -1
}
