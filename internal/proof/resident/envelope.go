package resident

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/graph/grid"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/internal/proof/certificate"
)

// The envelopes: the largest feasible potentials below the loop's, and the smallest above.
const below, above = 1, -1

// headroom is how far from 0 the potentials may lie, in diameters of the box.
const headroom = 4

// envelope makes the lower bound. It works in whole multiples of a small power of two, with the
// weights rounded down to such multiples, so that every sum is exact. A running minimum each way
// leaves a step's edges feasible. One round of them leaves all feasible on the lattice of a norm, as
// a shortest path there may take its steps in any order; every edge is then checked regardless.
type envelope struct {
	limit, quantum   float64
	scale, bound     graphops.Variable // of the potentials
	rises            []graphops.Variable
	quantise, weigh  *graphops.Program
	sweeps, steepest []*graphops.Program
}

func (p *Prover) newEnvelope() (e envelope) {
	const mantissaBits = 52
	_, exponent := math.Frexp(headroom * p.diameter)
	e.limit, e.quantum = math.Ldexp(1, exponent), math.Ldexp(1, exponent+1-mantissaBits)
	e.scale, e.bound = graphops.Scalars.Variable64("scale"), graphops.Scalars.Variable64("bound")
	level := p.work[0]

	g := graphops.NewProgram("envelope-quantise")
	rounder := g.Mul(g.Load(e.bound), g.Const(3)) // a sum with it has the quantum as its last place
	g.Assign(level, g.Sub(g.Add(g.Clamp(g.Mul(g.Load(p.Potential), g.Load(e.scale)), g.Load(e.bound)), rounder), rounder))
	e.quantise = g

	for _, step := range p.Steps {
		rise, along := graphops.Scalars.Variable64("rise"), ir.As[graphops.Axis](p.Box.Lines(step.Offset))
		for _, direction := range []graphops.Axis{along, along.Reversed()} {
			g = graphops.NewProgram("envelope-sweep")
			g.Assign(level, g.RunningMin(direction, g.Load(level), g.Load(rise)))
			e.sweeps = append(e.sweeps, g)
		}
		g = graphops.NewProgram("envelope-steepest")
		g.Assign(p.result[0], g.Largest(g.Abs(g.Apply(stencil(p.Box.Falls(step.Offset)), g.Load(level)))))
		e.rises, e.steepest = append(e.rises, rise), append(e.steepest, g)
	}

	g = graphops.NewProgram("envelope-weigh")
	terms := g.Mul(g.Load(p.demand), g.Load(level))
	g.Assign(p.result[0], g.Sum(terms))
	g.Assign(p.result[1], g.Sum(g.Abs(terms)))
	g.Assign(p.result[2], g.Largest(g.Abs(g.Load(level))))
	e.weigh = g
	return e
}

func (e envelope) programs() []*graphops.Program {
	return slices.Concat([]*graphops.Program{e.quantise, e.weigh}, e.sweeps, e.steepest)
}

// rise returns a weight as the envelope takes it.
func (e envelope) rise(weight float64) float64 {
	return math.Floor(min(weight, 2*e.limit)/e.quantum) * e.quantum
}

func (p *Prover) improvePotentials(
	ctx context.Context, best []*certificate.Certificate, side float64, imbalance []float64, omit bool,
) {
	feasible := p.lower(ctx, side)
	p.run(p.envelope.weigh)
	values, sizes, heights := p.session.Load(p.result[0]), p.session.Load(p.result[1]), p.session.Load(p.result[2])
	potentials := make([][]float64, p.lanes)
	for lane, c := range best {
		value := side*values[lane] - sumRounding*sizes[lane] - imbalance[lane]*heights[lane]
		if c == nil || !feasible[lane] || !finite(value) || value <= c.LowerBound || p.session.Err() != nil {
			continue
		}
		if c.Potential == nil && !omit {
			c.Potential = p.room(p.Box.Points())
		}
		c.LowerBound, potentials[lane] = value, c.Potential
	}
	if anyOf(potentials) {
		p.fetch(p.work[0], grid.Point{}, potentials, 0)
	}
	for _, potential := range potentials {
		for v := 0; v < len(potential) && side == above; v++ {
			potential[v] = 0 - potential[v]
		}
	}
}

// lower leaves the envelope below side times the loop's potentials in the first work variable, and
// reports in which lanes it is feasible. A round changes nothing in a lane that already is.
func (p *Prover) lower(ctx context.Context, side float64) (feasible []bool) {
	e := p.envelope
	p.session.Set(e.scale, side*p.WeightUnit)
	p.session.Set(e.bound, e.limit)
	for i, step := range p.Steps {
		p.session.Set(e.rises[i], e.rise(step.Weight))
	}
	p.run(e.quantise)
	for round, again := 0, true; again; round++ {
		for _, sweep := range e.sweeps {
			p.run(sweep)
		}
		feasible, again = slices.Repeat([]bool{true}, p.lanes), false
		for i, step := range p.Steps {
			p.run(e.steepest[i])
			for lane, fall := range p.session.Load(p.result[0]) {
				feasible[lane] = feasible[lane] && fall <= e.rise(step.Weight)
				again = again || fall > e.rise(step.Weight)
			}
		}
		// No shortest path turns more often than this.
		again = again && round < p.Box.Shape[0]+p.Box.Shape[1]+p.Box.Shape[2] && ctx.Err() == nil && p.session.Err() == nil
	}
	return feasible
}
