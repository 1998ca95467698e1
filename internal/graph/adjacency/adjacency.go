// Package adjacency lists each node's incident edges.
package adjacency

import "github.com/tsgpu/tsgpu/network"

// Arc is an edge seen from one of its ends.
type Arc struct {
	Node int32 // the other end
	Edge int32
}

// List holds the arcs of node v at Arcs[Start[v]:Start[v+1]], in edge order.
type List struct {
	Start []int32
	Arcs  []Arc
}

// Of lists the arcs of g in O(n + m). A loop appears twice at its node.
func Of(g *network.Graph) *List {
	from, to, _ := g.Columns()
	start := make([]int32, g.Nodes()+2)
	for e, u := range from {
		start[u+2]++
		start[to[e]+2]++
	}
	for v := 2; v < len(start); v++ {
		start[v] += start[v-1]
	}
	arcs := make([]Arc, 2*len(from))
	next := start[1:]
	for e, u := range from {
		v := to[e]
		arcs[next[u]] = Arc{Node: v, Edge: int32(e)}
		next[u]++
		arcs[next[v]] = Arc{Node: u, Edge: int32(e)}
		next[v]++
	}
	return &List{Start: start[:g.Nodes()+1], Arcs: arcs}
}

// At returns the arcs of node v.
func (l *List) At(v int32) []Arc { return l.Arcs[l.Start[v]:l.Start[v+1]] }
