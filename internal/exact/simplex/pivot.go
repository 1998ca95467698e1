package simplex

import (
	"math"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
)

// doubtful is the violation, relative to the largest potential, below which the
// drift of the potentials might explain it. Such a cycle is priced edge by edge.
const doubtful = 0x1p-30

// cycle is a violated edge from tail to head, with the tree paths from both to the apex.
type cycle struct {
	tail, head, apex int32
	amount           float64 // the most that can be sent around
	leaving          int32   // the node below the edge that this empties
	byTail           bool    // whether that is on the tail's path
}

// pivot brings edge e into the tree, unless its violation proves to be drift.
func (s *solver) pivot(e int32) {
	edge := s.edges[e]
	tail, head := edge.from, edge.to
	if !s.oneWay && s.potential[tail] < s.potential[head] {
		tail, head = head, tail
	}
	c := s.trace(tail, head)
	gain := s.potential[tail] - s.potential[head] - edge.weight
	if gain < doubtful*s.reach {
		if gain = s.exactGain(c, edge.weight); gain <= s.tolerance(edge)/2 {
			return
		}
	}
	s.pivots++
	s.restartPricing()
	var turned []blocker
	if !s.oneWay {
		turned = s.lengthen(&c, gain)
	}
	child, parent, up, shift := tail, head, c.amount, -gain
	if !c.byTail {
		child, parent, up, shift = head, tail, -c.amount, gain
	}
	s.push(c)
	s.detach(c.leaving)
	s.regraft(child, parent, c.leaving, e, up)
	if turned == nil {
		s.shiftPotentials(child, shift)
	} else {
		s.deriveAfterLongStep(c, child, turned)
	}
}

// trace finds the cycle, and of the edges that limit it the last one met going
// around from the apex, which keeps the tree strongly feasible.
func (s *solver) trace(tail, head int32) cycle {
	nodes := s.nodes
	u, v := tail, head
	tailRoom, headRoom := math.Inf(1), math.Inf(1)
	var tailLimit, headLimit int32
	steps := 0
	for ; u != v; steps++ {
		if a, b := &nodes[u], &nodes[v]; a.size < b.size {
			if a.up >= 0 && a.up < tailRoom {
				tailRoom, tailLimit = a.up, u
			}
			u = a.parent
		} else {
			if b.up < 0 && -b.up <= headRoom {
				headRoom, headLimit = -b.up, v
			}
			v = b.parent
		}
	}
	s.work += int64(steps)
	if tailRoom < headRoom {
		return cycle{tail, head, u, tailRoom, tailLimit, true}
	}
	return cycle{tail, head, u, headRoom, headLimit, false}
}

// exactGain returns what a unit sent around the cycle saves.
func (s *solver) exactGain(c cycle, weight float64) float64 {
	var gain compensated.Sum
	gain.Add(-weight)
	for v := c.tail; v != c.apex; v = s.nodes[v].parent {
		gain.Add(s.rise(v))
	}
	for v := c.head; v != c.apex; v = s.nodes[v].parent {
		gain.Add(-s.rise(v))
	}
	return gain.Value()
}

// push sends the flow around the cycle, and moves the size of the leaving subtree
// from one path to the other. The sizes along the stem, the path from the new edge
// up to the leaving one, are left for regraft.
func (s *solver) push(c cycle) {
	nodes := s.nodes
	near, far, amount := c.tail, c.head, c.amount
	if !c.byTail {
		near, far, amount = far, near, -amount
	}
	moved := nodes[c.leaving].size
	for stop := nodes[c.leaving].parent; near != stop; near = nodes[near].parent {
		nodes[near].up -= amount
	}
	for ; near != c.apex; near = nodes[near].parent {
		nodes[near].up -= amount
		nodes[near].size -= moved
	}
	for ; far != c.apex; far = nodes[far].parent {
		nodes[far].up += amount
		nodes[far].size += moved
	}
}

// regraft hangs the detached subtree of top from parent, by edge e at its node child.
func (s *solver) regraft(child, parent, top, e int32, up float64) {
	end, moved := s.attach(child, parent, top), s.nodes[top].size
	for v, turned := child, (node{parent, moved, up}); ; {
		old := s.nodes[v]
		s.nodes[v], s.last[v] = turned, end
		s.parentEdge[v], e = e, s.parentEdge[v]
		if v == top {
			return
		}
		v, turned = old.parent, node{v, moved - old.size, -old.up}
	}
}
