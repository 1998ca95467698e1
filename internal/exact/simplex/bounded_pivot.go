package simplex

import (
	"math"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
)

// pouring is the artificial flow, over the first, beyond which the penalty is raised instead.
const pouring = 1 << 10

// boundedCycle is an edge from tail to head, with the tree paths from both to the apex.
type boundedCycle struct {
	edge             int32
	forward          bool // whether the tail is the edge's From
	positive         bool // the piece of its price that the edge moves on
	price            float64
	tail, head, apex int32
	ahead, behind    float64 // the edge's own room, with the cycle and against it
	amount           float64 // the most that can be sent around
	leaving          int32   // the node below the edge that this brings to a kink, or none for the edge itself
	byTail           bool    // whether that is on the tail's path
}

// pivot sends flow around the cycle of edge e, unless its violation proves to be drift.
func (s *bounded) pivot(e int32) error {
	edge := &s.edges[e]
	c := s.trace(e, s.potential[edge.from]-s.potential[edge.to] > edge.above)
	gain := s.gain(c)
	if !s.whole && gain < doubtful*s.reach {
		if gain = s.exactGain(c); gain <= s.tolerance(edge)/2 {
			return nil
		}
	}
	if c.amount > pouring*s.mass && c.apex == 0 && s.penalty < s.greatestPenalty && s.pours(c) {
		return errCheap
	}
	if !math.IsInf(c.amount, 1) {
		s.exchange(c, gain)
	}
	return nil
}

// pours reports whether a cycle through the root adds to both of its artificial edges.
func (s *bounded) pours(c boundedCycle) bool {
	top := func(v int32) int32 {
		for s.nodes[v].parent != 0 {
			v = s.nodes[v].parent
		}
		return v
	}
	return math.IsInf(s.down[top(c.tail)], 1) && math.IsInf(s.nodes[top(c.head)].up, 1)
}

// gain returns what a unit sent around the cycle saves.
func (s *bounded) gain(c boundedCycle) float64 {
	return s.potential[c.tail] - s.potential[c.head] - c.price
}

// exactGain is gain from the prices themselves, and 0 if their own rounding would explain it.
func (s *bounded) exactGain(c boundedCycle) float64 {
	var gain compensated.Sum
	gain.Add(-c.price)
	gross := math.Abs(c.price)
	for sign, v := range [2]int32{c.tail, c.head} {
		for ; v != c.apex; v = s.nodes[v].parent {
			rise := s.rise(v)
			gain.Add(float64(1-2*sign) * rise)
			gross += math.Abs(rise)
		}
	}
	if gain.Value() <= flowRounding*gross {
		return 0
	}
	return gain.Value()
}

// trace finds the cycle that raises the flow on edge e, or lowers it, and of the edges that limit it
// the last one met going around from the apex, which keeps the tree strongly feasible.
func (s *bounded) trace(e int32, forward bool) boundedCycle {
	f := s.flow[e]
	c := boundedCycle{edge: e, forward: forward, positive: f > 0 || f == 0 && forward}
	low, high, slope := s.Price[e].Piece(c.positive)
	c.tail, c.head, c.ahead, c.behind, c.price = s.edges[e].from, s.edges[e].to, high-f, f-low, slope
	if !forward {
		c.tail, c.head, c.ahead, c.behind, c.price = c.head, c.tail, c.behind, c.ahead, -slope
	}
	nodes, down, u, v := s.nodes, s.down, c.tail, c.head
	tailRoom, headRoom := c.ahead, math.MaxFloat64
	tailLimit, headLimit := int32(none), int32(none)
	steps := 0
	for ; u != v; steps++ {
		if a, b := &nodes[u], &nodes[v]; a.size < b.size {
			if down[u] < tailRoom {
				tailRoom, tailLimit = down[u], u
			}
			u = a.parent
		} else {
			if b.up <= headRoom {
				headRoom, headLimit = b.up, v
			}
			v = b.parent
		}
	}
	s.work += int64(steps)
	if c.apex = u; tailRoom < headRoom || headLimit == none {
		c.amount, c.leaving, c.byTail = tailRoom, tailLimit, true
	} else {
		c.amount, c.leaving = headRoom, headLimit
	}
	return c
}

// exchange sends the flow around, and swaps the cycle's edge for the leaving one.
func (s *bounded) exchange(c boundedCycle, gain float64) {
	s.pivots++
	s.unscanned = len(s.edges)
	if c.leaving == none {
		s.send(c.tail, c.apex, -c.amount, 0)
		s.send(c.head, c.apex, c.amount, 0)
		s.restAtEnd(c.edge, c.positive, c.forward)
		return
	}
	child, amount, shift := c.tail, c.amount, -gain
	joined, down := node{parent: c.head, size: s.nodes[c.leaving].size, up: c.ahead - amount}, c.behind+amount
	if !c.byTail {
		child, amount, shift = c.head, -amount, gain
		joined.parent, joined.up, down = c.tail, down, joined.up
	}
	// The sizes along the stem, the path from the new edge up to the leaving one, are left for regraft.
	above := s.nodes[c.leaving].parent
	if amount != 0 {
		s.send(child, above, -amount, 0)
	}
	s.send(above, c.apex, -amount, -joined.size)
	s.send(joined.parent, c.apex, amount, joined.size)

	if e := s.parentEdge[c.leaving]; e != none {
		s.restAtEnd(e, !math.Signbit(s.flow[e]), (s.edges[e].from == c.leaving) != c.byTail)
	}
	s.edges[c.edge].enterTree()
	if s.flow[c.edge] = -1; c.positive {
		s.flow[c.edge] = 1
	}
	s.detach(c.leaving)
	s.regraft(child, c.leaving, c.edge, joined, down)
	s.shiftPotentials(child, shift)
}

// restAtEnd puts an edge outside the tree, at the upper or lower end of a piece of its price.
func (s *bounded) restAtEnd(e int32, positive, upper bool) {
	low, high, _ := s.Price[e].Piece(positive)
	if upper {
		low = high
	}
	s.rest(e, low)
}

// send sends an amount up from v to top, and adds to the sizes on the way.
func (s *bounded) send(v, top int32, amount float64, size int32) {
	for nodes, down := s.nodes, s.down; v != top; {
		at := &nodes[v]
		down[v] += amount
		at.up, at.size, v = at.up-amount, at.size+size, at.parent
	}
}

// regraft hangs the detached subtree of top by edge e at its node child, which becomes joined.
func (s *bounded) regraft(child, top, e int32, joined node, down float64) {
	end, moved := s.attach(child, joined.parent, top), joined.size
	for v := child; ; {
		old, oldDown := s.nodes[v], s.down[v]
		s.nodes[v], s.down[v], s.last[v] = joined, down, end
		s.parentEdge[v], e = e, s.parentEdge[v]
		if v == top {
			return
		}
		v, joined, down = old.parent, node{v, moved - old.size, oldDown}, old.up
	}
}
