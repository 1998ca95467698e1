// Package resident certifies a point on a lattice without taking it off the device. Both bounds
// come from float64 programs on the problem's own demand and weights, and only scalars are read
// unless the flow or the potentials are asked for.
//
// Whatever the point holds, NaNs included, the bounds are true if those programs run as written.
package resident

import (
	"context"
	"math"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/compute"
	"github.com/tsgpu/tsgpu/internal/graph/grid"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/internal/proof/certificate"
)

const (
	// sumRounding is allowed for the rounding of a float64 reduction, as a share of its terms'
	// magnitudes. A SIMD or GPU back end adds up to about a thousand terms in one chain.
	sumRounding = 0x1p-43
	// SafeRange bounds the largest demand, the weights and their inverses, so that nothing here is denormal.
	SafeRange = 0x1p900
)

// Lattice is a problem's lattice, and the float32 variables of the loop that solves it.
type Lattice struct {
	Box grid.Box
	// Steps are grid.Symmetric, and have the problem's weights.
	Steps []grid.Step
	// Graph is the box's Incidence for those weights over WeightUnit.
	Graph      graphops.Graph
	WeightUnit float64
	// Demand is in units of the largest, which Prover.Load sees to.
	Demand, Flow, Potential graphops.Variable
}

// Omit says which vectors of a certificate are not wanted.
type Omit struct{ Flow, Potential bool }

// Prover makes certificates for each lane of a session.
type Prover struct {
	Lattice
	session  *compute.Session
	lanes    int
	diameter float64

	demand     graphops.Variable    // the problem's
	unit, mass graphops.Variable    // its largest magnitude, and the sum of all
	work       [2]graphops.Variable // on the points
	result     [3]graphops.Variable // scalars

	loading  *graphops.Program
	router   router
	envelope envelope
	compiled map[*graphops.Program]backend.Program
	staging  []float64
}

// New returns a Prover, which the caller must Close.
func New(session *compute.Session, l Lattice) *Prover {
	points, scalar := l.Graph.Nodes().Variable64, graphops.Scalars.Variable64
	p := &Prover{
		Lattice: l, session: session, lanes: max(1, session.Lanes), compiled: map[*graphops.Program]backend.Program{},
		demand: points("trueDemand"), unit: scalar("unit"), mass: scalar("mass"),
		work:   [2]graphops.Variable{points("work"), points("spare")},
		result: [3]graphops.Variable{scalar("first"), scalar("second"), scalar("third")},
	}
	for _, step := range l.Steps {
		if axis, isUnit := step.Axis(); isUnit {
			p.diameter += float64(l.Box.Shape[axis]-1) * step.Weight
		}
	}
	p.loading, p.router, p.envelope = p.normalise(), p.newRouter(), p.newEnvelope()
	return p
}

// Programs returns all that the Prover may run.
func (p *Prover) Programs() []*graphops.Program {
	return append(append([]*graphops.Program{p.loading}, p.router.programs()...), p.envelope.programs()...)
}

func (p *Prover) normalise() *graphops.Program {
	g := graphops.NewProgram("normalise")
	demand := g.Load(p.demand)
	size := g.Abs(demand)
	unit := g.Largest(size)
	g.Assign(p.unit, unit)
	g.Assign(p.mass, g.Sum(size))
	g.Assign(p.Demand, g.Div(demand, unit))
	return g
}

// Load gives each lane a new balanced demand, or leaves it the last one where that is nil. It sets
// the loop's demands, and returns their units.
func (p *Prover) Load(demands [][]float64) (units []float64) {
	data := demands[0]
	if p.lanes > 1 || len(data) != p.Box.Space.Size {
		if p.staging == nil {
			p.staging = pages.Make[float64](p.lanes * p.Box.Space.Size)
		}
		data = p.staging
		for lane, demand := range demands {
			p.place(data[lane:], demand)
		}
	}
	p.session.Write64(p.demand, data)
	if p.lanes == 1 {
		pages.Release(p.staging)
		p.staging = nil
	}
	p.run(p.loading)
	return p.session.Load(p.unit)
}

func (p *Prover) place(lane, demand []float64) {
	if demand == nil {
		return
	}
	p.Box.Runs(grid.Point{}, func(first, count int) {
		for i, d := range demand[:count] {
			lane[(first+i)*p.lanes] = d
		}
		demand = demand[count:]
	})
}

// Improve certifies the loop's point, and gives each lane's best certificate whichever bounds are
// better. That is nil for a lane to pass over, and starts at a cost of +Inf. A lane's second envelope
// is left out once its gap is at most eps, or once ctx has ended.
func (p *Prover) Improve(ctx context.Context, best []*certificate.Certificate, eps float64, omit Omit) {
	imbalance := p.improveFlows(best, omit.Flow)
	open := make([]*certificate.Certificate, len(best))
	for _, side := range []float64{below, above} {
		pending := false
		for lane, c := range best {
			if open[lane] = nil; c != nil && !c.Within(eps) {
				open[lane], pending = c, true
			}
		}
		if pending && (side == below || ctx.Err() == nil) {
			p.improvePotentials(ctx, open, side, imbalance, omit.Potential)
		}
	}
	for _, c := range best {
		if c != nil && c.Potential == nil && !omit.Potential {
			c.Potential = p.room(p.Box.Points())
		}
	}
}

func (p *Prover) run(program *graphops.Program) {
	if p.compiled[program] == nil {
		p.compiled[program] = p.session.Compile(program)
	}
	p.session.Run(p.compiled[program], 1)
}

// room returns a vector for fetch. With one lane it has capacity for the box after any step's start.
func (p *Prover) room(length int) []float64 {
	slack := 0
	if p.lanes == 1 {
		for _, step := range p.Steps {
			slack = max(slack, p.Box.Space.Size-p.Box.Edges(step.Offset))
		}
	}
	return pages.Make[float64](length + slack)[:length]
}

// fetch reads a work variable, and writes its values at the points that have an edge along offset
// into each lane's vector that is not nil, from an index on. It may overwrite what follows them.
func (p *Prover) fetch(v graphops.Variable, offset grid.Point, into [][]float64, index int) {
	var data []float64
	if p.lanes == 1 {
		data = into[0][index:][:p.Box.Space.Size] // and closed up in place
	} else {
		data = make([]float64, p.lanes*p.Box.Space.Size)
	}
	p.session.Read64(v, data)
	for lane, vector := range into {
		if vector == nil {
			continue
		}
		rest := vector[index:]
		p.Box.Runs(offset, func(first, count int) {
			if p.lanes > 1 {
				for i := range rest[:count] {
					rest[i] = data[(first+i)*p.lanes+lane]
				}
			} else if &rest[0] != &data[first] {
				copy(rest, data[first:][:count])
			}
			rest = rest[count:]
		})
	}
}

// Rest gives back the memory that is needed only while a certificate is made.
func (p *Prover) Rest() {
	for _, compiled := range p.compiled {
		p.session.Release(compiled)
	}
	clear(p.compiled)
	p.session.Free(p.work[:]...)
}

// Close gives back the demand too.
func (p *Prover) Close() {
	p.Rest()
	p.session.Free(p.demand)
}

func stencil(m *ir.Matrix) graphops.Matrix { return ir.As[graphops.Matrix](m) }

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
