package presolve

import (
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/base/parallel"
	"github.com/tsgpu/tsgpu/internal/graph/forest"
)

// Expand turns a flow and potentials for each part into ones for the user's
// graph. Up to rounding they are as feasible, and their cost and value differ by
// as much, as the parts' do. A flow on a forest or in whole numbers stays so.
func (r *Reduction) Expand(flows, potentials [][]float64, threads int) (flow, potential []float64) {
	parallel.Do(threads, func() { flow = r.ExpandFlow(flows) }, func() { potential = r.expandPotential(potentials) })
	return flow, potential
}

// ExpandFlow is Expand for the flow alone.
func (r *Reduction) ExpandFlow(flows [][]float64) []float64 {
	p := r.prepared
	flow := pages.Make[float64](p.user.Edges())
	for i, s := range r.spans {
		origin := r.origin[s.firstEdge:]
		for e, amount := range flows[i] {
			origin[e].put(flow, amount)
		}
	}
	for _, link := range r.links {
		p.base.leaving(link.out, link.node).put(flow, -p.base.leaving(link.in, link.node).get(flow))
	}
	for _, leaf := range r.leaves {
		p.base.leaving(leaf.edge, leaf.node).put(flow, leaf.sent)
	}
	if p.contracted != nil { // settle the user nodes within each base node
		from, to, _ := p.user.Columns()
		new(forest.Router).Complete(from, to, p.contracted, r.demand, flow, 0)
	}
	return flow
}

// expandPotential changes the potential across a removed edge no more than the
// flow or feasibility requires, so a huge weight without flow costs no precision.
func (r *Reduction) expandPotential(potentials [][]float64) []float64 {
	p := r.prepared
	base := pages.Make[float64](int(p.nodes()))
	for i, s := range r.spans {
		kept, zero := r.kept[s.firstNode:], potentials[i][s.anchor]
		for v, value := range potentials[i] {
			base[kept[v]] = value - zero
		}
	}
	for _, link := range r.links {
		previous, w := base[p.base.across(link.in, link.node)], p.base.weight[link.in]
		base[link.node] = max(previous-w, min(base[link.end], previous+w))
	}
	for _, leaf := range slices.Backward(r.leaves) {
		value := base[p.base.across(leaf.edge, leaf.node)]
		if leaf.sent > 0 {
			value += p.base.weight[leaf.edge]
		} else if leaf.sent < 0 {
			value -= p.base.weight[leaf.edge]
		}
		base[leaf.node] = value
	}
	potential := pages.Make[float64](len(p.baseNode))
	for v, node := range p.baseNode {
		potential[v] = base[node]
	}
	return potential
}

// Restrict carries a flow and potentials on the user's graph over to the parts,
// as a start for their solvers. Feasible potentials stay feasible. Flow on an
// edge that no part has, such as the longer of two parallel ones, is left out.
func (r *Reduction) Restrict(flow, potential []float64) (flows, potentials [][]float64) {
	p := r.prepared
	joinedFlow := make([]float64, len(r.origin))
	for e, origin := range r.origin {
		joinedFlow[e] = origin.get(flow)
	}
	base := make([]float64, p.nodes())
	for v, node := range p.baseNode {
		base[node] = potential[v]
	}
	joinedPotential := make([]float64, len(r.kept))
	for i, v := range r.kept {
		joinedPotential[i] = base[v]
	}
	flows, potentials = make([][]float64, len(r.Parts)), make([][]float64, len(r.Parts))
	for i, s := range r.spans {
		g := r.Parts[i].Graph
		flows[i] = slices.Clip(joinedFlow[s.firstEdge:][:g.Edges()])
		potentials[i] = slices.Clip(joinedPotential[s.firstNode:][:g.Nodes()])
	}
	return flows, potentials
}
