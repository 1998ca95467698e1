package presolve

import (
	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
	"github.com/tsgpu/tsgpu/internal/graph/convex"
	"github.com/tsgpu/tsgpu/network"
)

// PreparedArcs is Prepared for a directed graph. In its base graph two opposite arcs are one edge, loops
// and closed arcs are gone, and nodes are in breadth-first order.
type PreparedArcs struct {
	user      network.ArcColumns
	userNode  []int32 // of each base node
	firstNode []int32 // component c has base nodes firstNode[c] to firstNode[c+1]−1
	from, to  []int32
	// ahead and back are each edge's arcs: ahead runs from → to, and back, unless it is none, the other way.
	ahead, back []int32
}

// PrepareArcs builds the base graph of g in O(n + m).
func PrepareArcs(g *network.Digraph) *PreparedArcs {
	p := &PreparedArcs{user: g.Columns(), userNode: make([]int32, 0, g.Nodes())}
	for _, column := range []*[]int32{&p.from, &p.to, &p.ahead, &p.back} {
		*column = pages.Make[int32](g.Arcs())[:0]
	}
	arcs, number := adjacency.BothWays(g.Nodes(), p.user.From, p.user.To), filled[int32](g.Nodes(), none)
	latest := filled[int32](g.Nodes(), none) // the last edge made to each base node
	for seed := range int32(g.Nodes()) {
		if number[seed] != none {
			continue
		}
		first := int32(len(p.userNode))
		p.firstNode, p.userNode, number[seed] = append(p.firstNode, first), append(p.userNode, seed), first
		for u := first; int(u) < len(p.userNode); u++ {
			own := int32(len(p.from))
			for _, arc := range arcs.At(p.userNode[u]) {
				v := number[arc.Node]
				if v != none && v <= u {
					continue
				}
				if low, high := p.user.Limits(int(arc.Edge)); low == high {
					continue
				}
				if v == none {
					v = int32(len(p.userNode))
					number[arc.Node], p.userNode = v, append(p.userNode, arc.Node)
				}
				if e := latest[v]; e >= own && p.back[e] == none && p.opposite(p.ahead[e], arc.Edge) {
					p.back[e] = arc.Edge
					continue
				}
				latest[v] = int32(len(p.from))
				from, to := u, v
				if p.user.From[arc.Edge] == arc.Node {
					from, to = v, u
				}
				p.from, p.to = append(p.from, from), append(p.to, to)
				p.ahead, p.back = append(p.ahead, arc.Edge), append(p.back, none)
			}
		}
	}
	p.firstNode = append(p.firstNode, int32(len(p.userNode)))
	return p
}

// opposite reports whether two arcs between the same nodes can be one edge: no optimum needs both.
func (p *PreparedArcs) opposite(a, b int32) bool {
	if p.user.From[a] == p.user.From[b] {
		return false
	}
	ahead, back := convex.PriceOf(&p.user, int(a)), convex.PriceOf(&p.user, int(b))
	return ahead.Low == 0 && back.Low == 0 && ahead.Ahead+back.Ahead >= 0
}

// prices returns the price of each base edge.
func (p *PreparedArcs) prices() []convex.Price {
	prices := pages.Make[convex.Price](len(p.from))
	for e := range prices {
		if prices[e] = convex.PriceOf(&p.user, int(p.ahead[e])); p.back[e] != none {
			back := convex.PriceOf(&p.user, int(p.back[e]))
			prices[e].Back, prices[e].Low = back.Ahead, -back.High
		}
	}
	return prices
}

// toBase maps a point on the arcs to the base graph. Either slice may be nil, and stays so.
func (p *PreparedArcs) toBase(flow, potential []float64) (baseFlow, basePotential []float64) {
	if flow != nil {
		baseFlow = make([]float64, len(p.from))
		for e, arc := range p.ahead {
			if baseFlow[e] = flow[arc]; p.back[e] != none {
				baseFlow[e] -= flow[p.back[e]]
			}
		}
	}
	if potential != nil {
		basePotential = make([]float64, len(potential))
		for v, user := range p.userNode {
			basePotential[v] = potential[user]
		}
	}
	return baseFlow, basePotential
}

// fromBase maps a point back to the arcs. A loop carries what pays best.
func (p *PreparedArcs) fromBase(baseFlow, basePotential []float64) (flow, potential []float64) {
	flow, potential = pages.Make[float64](len(p.user.From)), pages.Make[float64](len(basePotential))
	for e, f := range baseFlow {
		if f < 0 && p.back[e] != none {
			flow[p.back[e]] = -f
		} else if f != 0 {
			flow[p.ahead[e]] = f
		}
	}
	for i, u := range p.user.From {
		if u != p.user.To[i] {
			continue
		}
		if price := convex.PriceOf(&p.user, i); price.Ahead < 0 {
			flow[i] = price.High
		} else if price.Back < 0 {
			flow[i] = price.Low
		}
	}
	for v, user := range p.userNode {
		potential[user] = basePotential[v]
	}
	return flow, potential
}
