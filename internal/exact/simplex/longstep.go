package simplex

import (
	"cmp"
	"math"
	"slices"
)

const (
	// longStep is the fewest edges that a long step turns around; fewer do not pay for the sort.
	longStep = 16
	// The work of sorting a blocker and of deriving a potential, against shifting one.
	sortWork, deriveWork = 8, 4
)

// blocker is a tree edge whose flow falls as more is sent around a cycle.
type blocker struct {
	room   float64
	node   int32
	signed int32 // its subtree's size, negated on the head's path
}

// compare breaks ties as if every node supplied a trifle more, which is what
// keeps the tree strongly feasible.
func (a blocker) compare(b blocker) int {
	if a.room != b.room {
		return cmp.Compare(a.room, b.room)
	}
	return cmp.Compare(a.signed, b.signed)
}

// lengthen lets the flow around the cycle turn edges around for as long as it still
// gains, and returns those edges, if they are many. One pivot then solves a ring,
// which would otherwise take one for each node.
func (s *solver) lengthen(c *cycle, gain float64) (turned []blocker) {
	if gain <= 2*longStep*s.weightAbove(c.leaving) {
		return nil
	}
	blockers := s.listBlockers(c)
	// The walks around the cycle that are saved must outweigh deriving every potential.
	enough := max(longStep, len(s.nodes)/(1+len(blockers)))
	if len(blockers) <= enough {
		return nil
	}
	slices.SortFunc(blockers, blocker.compare)
	passed := 0
	for ; passed < len(blockers)-1; passed++ {
		if gain -= 2 * s.weightAbove(blockers[passed].node); gain <= 0 {
			break
		}
	}
	if passed < enough {
		return nil
	}
	stop := blockers[passed]
	c.amount, c.leaving, c.byTail = stop.room, stop.node, stop.signed > 0
	return blockers[:passed]
}

func (s *solver) listBlockers(c *cycle) []blocker {
	list := s.blockers[:0]
	for v := c.tail; v != c.apex; v = s.nodes[v].parent {
		if at := s.nodes[v]; at.up >= 0 {
			list = append(list, blocker{at.up, v, at.size})
		}
	}
	for v := c.head; v != c.apex; v = s.nodes[v].parent {
		if at := s.nodes[v]; at.up < 0 {
			list = append(list, blocker{-at.up, v, -at.size})
		}
	}
	s.blockers = list
	s.work += sortWork * int64(len(list))
	return list
}

// deriveAfterLongStep renews the potentials below the highest turned edge of each
// path. The subtree of child has moved from one path to the other.
func (s *solver) deriveAfterLongStep(c cycle, child int32, turned []blocker) {
	near, far := int32(none), child
	nearSize, farSize := s.nodes[child].size, int32(0)
	for _, b := range turned {
		size := max(b.signed, -b.signed)
		if left := (b.signed > 0) == c.byTail; left && size > nearSize {
			near, nearSize = b.node, size
		} else if !left && size > farSize {
			far, farSize = b.node, size
		}
	}
	if near != none {
		s.derivePotentials(near)
	}
	s.derivePotentials(far)
}

// derivePotentials sets the potentials in the subtree of top from their parents'.
func (s *solver) derivePotentials(top int32) {
	size := s.nodes[top].size
	for v, left := top, size; left > 0; v, left = s.next[v], left-1 {
		s.potential[v] = s.potential[s.nodes[v].parent] + s.rise(v)
		if height := math.Abs(s.potential[v]); height > s.reach {
			s.reach = height
		}
	}
	s.charge(deriveWork * int(size))
}
