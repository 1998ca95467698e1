package solve

import (
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/exact/maxflow"
	"github.com/tsgpu/tsgpu/network"
)

// bottleneck is a graph's nodes by their side of its minimum cuts. Every maximum flow fills the arcs that
// run down from one side to another, and leaves those that run up at their lower limits. Left free, those
// arcs would give the booster potentials that can climb for ever.
type bottleneck []maxflow.Side

// fix returns the graph with the flow on those arcs fixed.
func (side bottleneck) fix(g *network.Digraph) (*network.Digraph, error) {
	c := g.Columns()
	fixed := c
	fixed.Cost, fixed.Capacity, fixed.TwoWay = slices.Clone(c.Cost), slices.Clone(c.Capacity), slices.Clone(c.TwoWay)
	fixed.Lower = make([]float64, len(c.Cost))
	copy(fixed.Lower, c.Lower)
	for i, u := range c.From {
		if side[u] == side[c.To[i]] {
			continue
		}
		flow, high := c.Limits(i)
		if side[u] > side[c.To[i]] {
			flow = high
		}
		if fixed.Lower[i], fixed.Capacity[i] = flow, flow; c.IsTwoWay(i) {
			fixed.Cost[i], fixed.TwoWay[i] = math.Copysign(c.Cost[i], flow), false
		}
	}
	return network.FromArcColumns(g.Nodes(), fixed)
}

// lift turns potentials for the fixed graph into ones for g that prove as much, by raising each side
// until the prices of the arcs between them agree with their flows.
func (side bottleneck) lift(g *network.Digraph, potential []float64) {
	c, rise := g.Columns(), 0.0
	for i, u := range c.From {
		v, cost := c.To[i], c.Cost[i]
		if side[u] < side[v] {
			if u, v = v, u; !c.IsTwoWay(i) {
				cost = -cost
			}
		}
		if low, high := c.Limits(i); side[u] != side[v] && low != high {
			rise = max(rise, cost-(potential[u]-potential[v]))
		}
	}
	for v := range potential {
		potential[v] += rise * float64(side[v])
	}
}
