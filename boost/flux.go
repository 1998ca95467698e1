package boost

import (
	"context"
	"slices"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/compute"
	"github.com/tsgpu/tsgpu/internal/graph/grid"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/internal/multilevel"
	"github.com/tsgpu/tsgpu/internal/proof/straight"
)

const (
	// fluxCoarsePoints is the size from which a flux starts from the lattice halved.
	fluxCoarsePoints = 1 << 12
	// mostCoarseSteps is where the steps stop doubling from each lattice to the next coarser.
	mostCoarseSteps = 50
)

// Flux is the loop for the Euclidean distance on a lattice, in Beckmann's form: the least ∫|F|
// with div F = d (Li, Ryu, Osher, Yin and Gangbo, 2018).
//
// Each pixel has two fluxes, one on its edges ahead along every axis and one on those behind; in the
// plane, these are the two triangles of a cell. The loop is the lattice's own but for its proximal map.
// It proves nothing by itself: its point is for a straight.Certifier.
type Flux struct {
	loop       *loop
	box        grid.Box
	steps      []grid.Step // with the penalty's last, as a step to the ground
	problem    straight.Problem
	weightUnit float64
	latest     residuals
	before     int // steps taken by earlier loops
	point      straight.Point
}

// NewFlux readies the loop, after at most so many steps on each coarser lattice. The caller must Close it.
func NewFlux(ctx context.Context, device backend.Device, p straight.Problem, coarseSteps int) *Flux {
	f := &Flux{box: grid.NewBox("nodes", p.Shape), problem: p, weightUnit: p.Finest()}
	var steps []grid.Step
	for _, way := range []int{1, -1} {
		for _, axis := range p.Axes() {
			steps = append(steps, grid.Step{Weight: p.Spacing[axis]})
			steps[len(steps)-1].Offset[axis] = way
		}
	}
	f.setSteps(steps)
	f.loop = newFluxLoop(&compute.Session{Device: device}, f.box, f.steps, f.weightUnit, demandUnitOf(p.Demand))
	f.loop.upload(f.loop.demand, f.loop.layout.nodes, p.Demand, f.loop.demandUnit)
	f.loop.beginFlux(ctx, f.box, f.steps, coarseSteps)
	f.latest = f.loop.anchor()
	return f
}

// setSteps restates steps in the device's unit, and adds the penalty's.
func (f *Flux) setSteps(steps []grid.Step) {
	if f.steps = slices.Clone(steps); f.problem.Penalty > 0 {
		f.steps = append(f.steps, grid.Step{Weight: f.problem.UsefulPenalty()})
	}
	for i := range f.steps {
		f.steps[i].Weight /= f.weightUnit
	}
}

func newFluxLoop(session *compute.Session, box grid.Box, steps []grid.Step, weightUnit, demandUnit float64) *loop {
	o := newLoop(session, latticeLayout(box, steps, weightUnit), demandUnit)
	o.price = lengthOn(box, o.graph)
	return o
}

func lengthOn(box grid.Box, graph graphops.Graph) length {
	return length{ir.As[graphops.Matrix](box.Pooled(ir.Of(graph).Edges, box.Axes()))}
}

// beginFlux sets off from the interpolated answer for the lattice halved, or from zero on a small one.
func (o *loop) beginFlux(ctx context.Context, box grid.Box, steps []grid.Step, coarseSteps int) {
	o.use(multilevel.OnLattice(box, steps))
	o.Set(o.step, 1)
	o.calibrate(ctx, firstStepScale)
	if box.Points() < fluxCoarsePoints || slices.Contains(box.Shape[:], 2) || ctx.Err() != nil {
		return
	}
	half, steps := box.Halved("coarse", [3]bool{true, true, true}), slices.Clone(steps)
	if last := &steps[len(steps)-1]; last.Grounds() {
		last.Weight /= 2
	}
	coarse := newFluxLoop(o.Session, half, steps, 1, o.demandUnit)
	defer coarse.discard()
	down, up := transfers(o.state, coarse.state, box, half, steps)
	o.once(down)
	coarse.beginFlux(ctx, half, steps, min(2*coarseSteps, mostCoarseSteps))
	now := coarse.anchor()
	for coarse.steps < coarseSteps && ctx.Err() == nil && o.Err() == nil {
		coarse.epoch(ctx, epochLength(coarse.steps, false))
		now = coarse.anchor()
	}
	if now.finite() {
		o.Set(o.factor, 2*float64(half.Points())/float64(box.Points()))
		o.once(up)
	}
}

// UseEdges goes on from the same potentials with plain edges along the steps, in place of the
// fluxes. The steps must be grid.Symmetric. Edges are exact for moves of a pixel or two, where a flux is not.
func (f *Flux) UseEdges(ctx context.Context, steps []grid.Step) {
	old := f.loop
	old.close()
	old.Free(old.flow, old.flowAnchor, old.potentialAnchor)
	defer old.Free(old.potential)
	f.setSteps(steps)
	o := newLoop(old.Session, latticeLayout(f.box, f.steps, f.weightUnit), old.demandUnit)
	o.demand = old.demand
	o.Release(o.restarting)
	o.restarting = o.Compile(o.restart("restart"))
	o.use(multilevel.OnLattice(f.box, f.steps))
	o.Set(o.step, 1)
	o.calibrate(ctx, uniformScale(f.box, steps))
	o.once(copyOf(old.potential, o.potential))
	f.loop, f.before, f.latest, f.point.Lanes = o, f.before+old.steps, o.anchor(), nil
}

func copyOf(from, to graphops.Variable) *graphops.Program {
	p := graphops.NewProgram("copy")
	p.Assign(to, p.Load(from))
	return p
}

// Advance takes so many steps, or fewer if ctx ends.
func (f *Flux) Advance(ctx context.Context, steps int) {
	o := f.loop
	for last := o.steps + steps; o.steps < last && ctx.Err() == nil && o.Err() == nil; {
		o.epoch(ctx, min(epochLength(o.steps, false), last-o.steps))
		f.latest = o.anchor()
	}
}

// Steps returns the number taken on the full lattice.
func (f *Flux) Steps() int { return f.before + f.loop.steps }

// Value estimates the optimum.
func (f *Flux) Value() float64 { return f.latest.value * f.loop.demandUnit * f.weightUnit }

// Residual returns the demand that the point misses, against the size of its flow.
func (f *Flux) Residual() float64 { return f.latest.residual / f.latest.mass }

// Point brings the flow near to routing the demand, and returns it with the potentials. They are
// good until the next call. The only errors are the device's.
func (f *Flux) Point(ctx context.Context) (*straight.Point, error) {
	o, pixels := f.loop, f.box.Points()
	o.polish(ctx, latticePolish)
	if f.point.Potential == nil {
		f.point.Potential = pages.Make[float64](pixels)
	}
	o.download(o.potential, o.layout.nodes, f.point.Potential, f.weightUnit)
	flow := o.staging[:o.graph.Edges().Size()]
	o.Read(o.flow, flow)
	for _, lane := range f.point.Lanes {
		clear(lane.Flow)
	}
	clear(f.point.Unmoved)
	for i, step := range f.steps {
		into, shift, scale := f.laneOf(step)
		f.box.Runs(step.Offset, func(first, count int) {
			into := into[first/f.box.Pitch*f.box.Shape[2]+first%f.box.Pitch+shift:][:count]
			for k, x := range flow[i*f.box.Space.Size+first:][:count] {
				into[k] += float64(x) * scale
			}
		})
	}
	return &f.point, o.Err()
}

// laneOf returns where a step's flow goes on the host, how far its pixels shift, and the factor.
func (f *Flux) laneOf(step grid.Step) (flow []float64, shift int, scale float64) {
	scale, offset := f.loop.demandUnit/step.Weight, [3]int(step.Offset)
	if step.Grounds() {
		if f.point.Unmoved == nil {
			f.point.Unmoved = pages.Make[float64](f.box.Points())
		}
		return f.point.Unmoved, 0, scale
	}
	if ahead := f.problem.Shift(offset); ahead < 0 {
		shift, scale, offset = ahead, -scale, [3]int{-offset[0], -offset[1], -offset[2]}
	}
	at := slices.IndexFunc(f.point.Lanes, func(l straight.Lane) bool { return l.Offset == offset })
	if at < 0 {
		at = len(f.point.Lanes)
		f.point.Lanes = append(f.point.Lanes, straight.Lane{Offset: offset, Flow: pages.Make[float64](f.box.Points())})
	}
	return f.point.Lanes[at].Flow, shift, scale
}

// Close frees the device's memory.
func (f *Flux) Close() { f.loop.discard() }

// fluxSamples returns the programs that only a flux needs.
func fluxSamples() []*graphops.Program {
	box := grid.NewBox("nodes", grid.Point{1, 16, 16})
	steps := box.AxisSteps([3]float64{1, 1, 1})
	s := newState(latticeLayout(box, steps, 1).graph)
	s.price = lengthOn(box, s.graph)
	return []*graphops.Program{s.iterate("flux", multilevel.OnLattice(box, steps)), copyOf(s.potential, s.potentialAnchor)}
}
