package shortest

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
	"github.com/tsgpu/tsgpu/internal/graph/dijkstra"
	"github.com/tsgpu/tsgpu/network"
)

const (
	// Everywhere is the source of a search from all nodes at once. As a target it is never reached.
	Everywhere = -1
	// pollNodes is how many nodes a directed search scans between looks at its context.
	pollNodes = 1 << 14
	// costRounding is the share of a negative cost that is put down to rounding, so that
	// 0.3 − 0.1 − 0.2 is no negative cycle.
	costRounding = 0x1p-49
)

// Tree is a tree of shortest paths along the arcs that have no capacity.
type Tree struct {
	// Distance is +Inf at a node that was not reached, and MaxFloat64 in size after an overflow.
	Distance []float64
	// Parent is the node before each on its path and the arc from there, or −1 twice.
	Parent []adjacency.Arc
	// Cycle, if not nil, is the steps of a cycle of negative cost, each as the node that it leaves and
	// its arc. The rest of the tree means nothing then.
	Cycle []adjacency.Arc
}

// Directed searches from a source until the target's distance is known. With no negative arc it is
// Dijkstra's algorithm. Otherwise it is Bellman and Ford's in the order of Goldberg and Radzik (1993),
// which takes O(nm) time at worst and one pass on an acyclic graph.
func Directed(ctx context.Context, g *network.Digraph, source, target int32) (*Tree, error) {
	c := g.Columns()
	s := directed{arcs: unlimitedArcs(g), cost: c.Cost}
	s.Parent = slices.Repeat([]adjacency.Arc{{Node: -1, Edge: -1}}, g.Nodes())
	if source != Everywhere && !HasFreeGain(g) {
		return &s.Tree, s.byDijkstra(ctx, source, target)
	}
	return &s.Tree, s.byBellmanFord(ctx, source)
}

// HasFreeGain reports whether an arc has a negative cost and no capacity.
func HasFreeGain(g *network.Digraph) bool {
	c := g.Columns()
	for i, cost := range c.Cost {
		if cost < 0 && (c.Capacity == nil || math.IsInf(c.Capacity[i], 1)) {
			return true
		}
	}
	return false
}

func unlimitedArcs(g *network.Digraph) *adjacency.List {
	c := g.Columns()
	if c.Capacity == nil && c.TwoWay == nil {
		return adjacency.Leaving(g.Nodes(), c.From, c.To)
	}
	var from, to, index []int32
	for i := range c.Cost {
		if _, high := c.Limits(i); math.IsInf(high, 1) {
			from, to, index = append(from, c.From[i]), append(to, c.To[i]), append(index, int32(i))
			if c.IsTwoWay(i) {
				from, to, index = append(from, c.To[i]), append(to, c.From[i]), append(index, int32(i))
			}
		}
	}
	arcs := adjacency.Leaving(g.Nodes(), from, to)
	for k, arc := range arcs.Arcs {
		arcs.Arcs[k].Edge = index[arc.Edge]
	}
	return arcs
}

type directed struct {
	Tree
	arcs *adjacency.List
	cost []float64

	length  []float64 // of each listed arc, for Bellman–Ford
	lowered []bool    // whether a node has been lowered since it was last scanned
	visited []int32   // the last pass or walk that met each node
	visits  int32
}

func inRange(x float64) float64 { return max(-math.MaxFloat64, min(x, math.MaxFloat64)) }

func (s *directed) byDijkstra(ctx context.Context, source, target int32) error {
	search := dijkstra.New(len(s.Parent))
	s.Distance = search.Label
	search.Offer(source, 0)
	for step := 0; ; step++ {
		if step%pollNodes == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		u, ok := search.Next()
		if !ok || u == target {
			return nil
		}
		for _, arc := range s.arcs.At(u) {
			if search.Offer(arc.Node, min(s.Distance[u]+s.cost[arc.Edge], math.MaxFloat64)) {
				s.Parent[arc.Node] = adjacency.Arc{Node: u, Edge: arc.Edge}
			}
		}
	}
}

func (s *directed) byBellmanFord(ctx context.Context, source int32) error {
	n := len(s.Parent)
	s.Distance, s.lowered, s.visited = make([]float64, n), make([]bool, n), make([]int32, n)
	s.length = s.arcs.Spread(s.cost)
	if slices.ContainsFunc(s.length, func(c float64) bool { return c != math.Trunc(c) }) {
		for k, c := range s.length {
			s.length[k] = c - costRounding*min(c, 0)
		}
	}
	var waiting []int32
	for v := range int32(n) {
		if s.Distance[v] = math.Inf(1); source == Everywhere || v == source {
			s.Distance[v], s.lowered[v], waiting = 0, true, append(waiting, v)
		}
	}
	for scans := 0; len(waiting) > 0; {
		if err := ctx.Err(); err != nil {
			return err
		}
		order := s.topologicalOrder(waiting)
		waiting = s.scan(order, waiting[:0])
		if scans += len(order); scans >= n || len(waiting) == 0 {
			if scans = 0; s.findCycle() {
				return nil
			}
		}
	}
	s.addUpCosts()
	return nil
}

// through returns the length of the path through u and its arc k. It is rounded up, so that a cycle of
// parents truly costs less than nothing.
func (s *directed) through(u, k int32) float64 {
	return inRange(0 - compensated.SumDown(-s.Distance[u], -s.length[k]))
}

// topologicalOrder returns the nodes that the lowered ones reach along tight or violated arcs,
// each after all that it reaches.
func (s *directed) topologicalOrder(lowered []int32) (order []int32) {
	type frame struct{ node, arc int32 }
	var path []frame
	s.visits++
	for _, root := range lowered {
		if s.visited[root] != s.visits && s.lowered[root] {
			s.visited[root], path = s.visits, append(path, frame{root, s.arcs.Start[root]})
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			if top.arc == s.arcs.Start[top.node+1] {
				order, path = append(order, top.node), path[:len(path)-1]
				continue
			}
			v := s.arcs.Arcs[top.arc].Node
			admissible := s.Distance[top.node]+s.length[top.arc] <= s.Distance[v]
			if top.arc++; admissible && s.visited[v] != s.visits {
				s.visited[v], path = s.visits, append(path, frame{v, s.arcs.Start[v]})
			}
		}
	}
	return order
}

// scan relaxes the arcs of the lowered nodes, from the end of the order, and appends those that it lowers.
func (s *directed) scan(order, lowered []int32) []int32 {
	for _, u := range slices.Backward(order) {
		if !s.lowered[u] {
			continue
		}
		s.lowered[u] = false
		for k := s.arcs.Start[u]; k < s.arcs.Start[u+1]; k++ {
			arc := s.arcs.Arcs[k]
			if length := s.through(u, k); length < s.Distance[arc.Node] {
				s.Distance[arc.Node], s.Parent[arc.Node] = length, adjacency.Arc{Node: u, Edge: arc.Edge}
				if !s.lowered[arc.Node] {
					s.lowered[arc.Node], lowered = true, append(lowered, arc.Node)
				}
			}
		}
	}
	return lowered
}

// findCycle looks for a cycle of parents, in O(n).
func (s *directed) findCycle() bool {
	clear(s.visited)
	for first := range int32(len(s.Parent)) {
		v := first
		for ; v >= 0 && s.visited[v] == 0; v = s.Parent[v].Node {
			s.visited[v] = ^first
		}
		if v >= 0 && s.visited[v] == ^first {
			for u := v; s.Cycle == nil || u != v; u = s.Parent[u].Node {
				s.Cycle = append(s.Cycle, s.Parent[u])
			}
			slices.Reverse(s.Cycle)
			return true
		}
	}
	return false
}

// addUpCosts replaces the labels, which were rounded up, by the sums of the true costs.
func (s *directed) addUpCosts() {
	done := make([]bool, len(s.Parent))
	var path []int32
	for v := range int32(len(s.Parent)) {
		for path = path[:0]; !done[v] && s.Parent[v].Node >= 0; v = s.Parent[v].Node {
			done[v], path = true, append(path, v)
		}
		for _, u := range slices.Backward(path) {
			if math.Abs(s.Distance[u]) < math.MaxFloat64 {
				s.Distance[u] = inRange(s.Distance[s.Parent[u].Node] + s.cost[s.Parent[u].Edge])
			}
		}
	}
}
