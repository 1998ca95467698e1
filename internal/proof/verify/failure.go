package verify

import (
	"math"

	"github.com/tsgpu/tsgpu/network"
)

// CheckCut returns how much more must leave a set of nodes than can, or a *Fault if that is only rounding.
// If the demand is partial, each node may send or receive anything from nothing up to its own.
func (c *ArcChecker) CheckCut(demand []float64, cut []int, partial bool) (amount float64, err error) {
	inside := make([]bool, len(demand))
	for _, v := range cut {
		if v < 0 || v >= len(demand) {
			return 0, fault(nil, "the cut names node %d, but there are %d", v, len(demand))
		}
		inside[v] = true
	}
	// What leaves the set is its own demand, and also minus that of the rest.
	var own, others exactSum
	mass := 0.0
	for v, d := range demand {
		switch {
		case inside[v] && (!partial || d < 0):
			own.add(d)
			mass += math.Abs(d)
		case !inside[v] && (!partial || d > 0):
			others.add(-d)
		}
	}
	if partial && others.value() > own.value() {
		own, mass = others, -others.value()
	}
	supply, capacity := own.value(), c.capacityOut(inside)
	for _, part := range capacity {
		own.add(-part)
	}
	if amount = own.value(); !(amount > demandRounding/8*mass) || !finite(amount) {
		return 0, fault(nil, "%v must leave the cut, and its arcs can carry %v", supply, capacity.value())
	}
	return amount, nil
}

// capacityOut returns the most that can leave a set of nodes, less what must enter it.
func (c *ArcChecker) capacityOut(inside []bool) (capacity exactSum) {
	for e, u := range c.arcs.From {
		if low, high := c.arcs.Limits(e); inside[u] && !inside[c.arcs.To[e]] {
			capacity.add(high)
		} else if !inside[u] && inside[c.arcs.To[e]] {
			capacity.add(-low)
		}
	}
	return capacity
}

// CheckCycle returns the cost of a closed walk on arcs with no capacity, or a *Fault unless that is negative.
func CheckCycle(g *network.Digraph, cycle []int) (float64, error) {
	var cost exactSum
	first := -1
	for i, e := range cycle {
		if e < 0 || e >= g.Arcs() {
			return 0, fault(nil, "the cycle names arc %d, but there are %d", e, g.Arcs())
		}
		arc := g.Arc(e)
		if limit := arc.Capacity.Limit(); finite(limit) {
			return 0, fault([]int{arc.From, arc.To}, "it carries at most %v", limit)
		}
		if cost.add(arc.Cost); !arc.TwoWay {
			first = i
		}
	}
	if !(cost.value() < 0) {
		return 0, fault(nil, "the cycle costs %v, which is not negative", cost.value())
	}
	start := g.Arc(cycle[first]).From // of a one-way arc, as a negative one must be
	at := start
	for i := range cycle {
		switch arc := g.Arc(cycle[(first+i)%len(cycle)]); {
		case arc.From == at:
			at = arc.To
		case arc.To == at && arc.TwoWay:
			at = arc.From
		default:
			return 0, fault([]int{arc.From, arc.To}, "it does not leave the node that the cycle has come to")
		}
	}
	if at != start {
		return 0, fault([]int{at}, "the cycle ends here, and not where it began")
	}
	return cost.value(), nil
}
