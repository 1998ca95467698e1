package resident

import (
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/graph/grid"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/internal/proof/certificate"
)

// mostMissed is the share of the demand that may be left at the last corner: well above rounding, and
// well below what the verifier allows.
const mostMissed = 1e-11

// router makes the upper bound. What the loop's flow leaves of the demand is passed along one axis
// to the far side of the box, and from there along the next, which suits a flow that all but routes
// the demand already. Each step takes one pass over the points, and each axis a prefix sum too.
type router struct {
	excess *graphops.Program
	legs   []leg
}

// leg is the programs of one step.
type leg struct {
	grid.Step
	firstEdge int
	// pass, on an axis, makes each point's excess that of its line so far.
	pass *graphops.Program
	// write leaves the step's flows in flows. measure leaves the sum of their magnitudes, and on an
	// axis the excess that is left, in flows.
	write, measure *graphops.Program
	flows          graphops.Variable
}

func (p *Prover) newRouter() (r router) {
	excess, spare := p.work[0], p.work[1]
	r.excess = graphops.NewProgram("route-excess")
	g := r.excess
	g.Assign(excess, g.Sub(g.Load(p.demand), g.Mul(g.Divergence(p.Graph, g.Widen(g.Load(p.Flow))), g.Load(p.unit))))

	edges := 0
	for i, step := range p.Steps {
		l := leg{Step: step, firstEdge: edges, flows: spare}
		picking := stencil(p.Box.Picking(ir.Of(p.Graph).Edges, i, grid.Step{
			Offset: step.Offset, Weight: step.Weight / p.WeightUnit,
		}))
		flows := func(g *graphops.Program) graphops.Expr {
			return g.Mul(g.Apply(picking, g.Widen(g.Load(p.Flow))), g.Load(p.unit))
		}
		if _, isUnit := step.Axis(); isUnit {
			p.routeAlong(&l, excess, flows)
			excess, spare = spare, excess
		} else {
			l.write, l.measure = graphops.NewProgram("route-write-slant"), graphops.NewProgram("route-measure-slant")
			l.write.Assign(spare, flows(l.write))
			l.measure.Assign(p.result[0], l.measure.Sum(l.measure.Abs(flows(l.measure))))
		}
		r.legs, edges = append(r.legs, l), edges+p.Box.Edges(step.Offset)
	}
	return r
}

// routeAlong writes the programs of a step along an axis.
func (p *Prover) routeAlong(l *leg, excess graphops.Variable, flows func(*graphops.Program) graphops.Expr) {
	g, leaving := graphops.NewProgram("route-pass"), stencil(p.Box.Leaving(l.Offset))
	g.Assign(excess, g.PrefixSum(ir.As[graphops.Axis](p.Box.Lines(l.Offset)), g.Load(excess)))
	l.pass, l.write, l.measure = g, graphops.NewProgram("route-write"), graphops.NewProgram("route-measure")
	g = l.write
	g.Assign(l.flows, g.Add(flows(g), g.Apply(leaving, g.Load(excess))))

	g = l.measure
	passed := g.Apply(leaving, g.Load(excess))
	left := g.Sub(g.Load(excess), passed)
	g.Assign(p.result[0], g.Sum(g.Abs(g.Add(flows(g), passed))))
	g.Assign(p.result[1], g.Sum(g.Abs(left)))
	g.Assign(l.flows, left)
}

func (r router) programs() []*graphops.Program {
	all := []*graphops.Program{r.excess}
	for _, l := range r.legs {
		if all = append(all, l.write, l.measure); l.pass != nil {
			all = append(all, l.pass)
		}
	}
	return all
}

// improveFlows returns how far each lane's demand may be from balancing.
func (p *Prover) improveFlows(best []*certificate.Certificate, omit bool) (imbalance []float64) {
	last := p.router.legs[len(p.router.legs)-1]
	first, again := make([][]float64, p.lanes), make([][]float64, p.lanes)
	for lane, c := range best {
		if c != nil && c.Flow == nil && !omit { // any flow is better than none, so it is read at once
			first[lane] = p.room(last.firstEdge + p.Box.Edges(last.Offset))
		}
	}
	costs, missed := p.route(first)
	imbalance = p.session.Load(p.mass)
	for lane, mass := range imbalance {
		// Rounding could lose the demand under a flow that costs more than moving it right across the box.
		sound := missed[lane] <= mostMissed*mass && costs[lane] <= 4*mass*p.diameter && finite(costs[lane])
		if c := best[lane]; c != nil && sound && costs[lane] < c.Cost {
			if c.Cost, again[lane] = costs[lane], c.Flow; c.Flow == nil {
				c.Flow = first[lane]
			}
		}
		imbalance[lane] = balancedWithin * mass
	}
	if anyOf(again) {
		p.route(again)
	}
	return imbalance
}

// balancedWithin is the share of its mass by which a balanced demand's sum may differ from 0.
const balancedWithin = 0x1p-50

// route returns each lane's cost and what it leaves of the demand, and fills the flows that are not nil.
func (p *Prover) route(flows [][]float64) (costs, missed []float64) {
	totals := make([]compensated.Sum, p.lanes)
	p.run(p.router.excess)
	for _, l := range p.router.legs {
		if l.pass != nil {
			p.run(l.pass)
		}
		if anyOf(flows) {
			p.run(l.write)
			p.fetch(l.flows, l.Offset, flows, l.firstEdge)
		}
		p.run(l.measure)
		for lane, size := range p.session.Load(p.result[0]) {
			totals[lane].AddProduct(l.Weight, size)
		}
	}
	for _, total := range totals {
		costs = append(costs, total.Value()*(1+sumRounding))
	}
	if missed = p.session.Load(p.result[1]); p.session.Err() != nil {
		return slices.Repeat([]float64{math.NaN()}, p.lanes), missed
	}
	return costs, missed
}

func anyOf(vectors [][]float64) bool {
	return slices.ContainsFunc(vectors, func(v []float64) bool { return v != nil })
}
