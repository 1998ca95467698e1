package boost

import (
	"context"
	"math"
	"time"

	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/compute"
	"github.com/tsgpu/tsgpu/internal/multilevel"
	"github.com/tsgpu/tsgpu/internal/proof/certificate"
	"github.com/tsgpu/tsgpu/network"
)

// Job is one of a batch's problems.
type Job struct {
	// Demand is balanced, and not all zeros.
	Demand []float64
	// Deadline, unless it is zero, ends the job at its next certificate.
	Deadline time.Time
	// Done gets the job's best certificate, which is short of Eps if it was ended or ran out of steps.
	Done func(Outcome)
}

// SolveBatch solves the jobs that next returns, until that is nil, one to a lane of a batched
// session. The graph must be OnStencils. Of the settings only Eps, MaxSteps and Omit count. When ctx
// ends it ends the jobs under way. The only errors are the device's, after which those jobs are not Done.
//
// All lanes take the same round of epochs and a certificate, and a job that ends leaves its lane to
// the next. So each goes through the same arithmetic whichever lane it gets, and whenever.
func SolveBatch(
	ctx context.Context, session *compute.Session, g *network.Graph, settings Settings, next func() *Job,
) error {
	lattice, _ := stencilOf(g)
	o := lattice.newLoop(session)
	b := &batch{Settings: settings, latticeLoop: o, lanes: make([]lane, session.Lanes)}
	defer o.release()
	start := o.Compile(o.start("start", o.approximator))
	defer o.Release(start)
	projection := o.Compile(o.project("project", o.approximator))
	defer o.Release(projection)
	o.Set(o.factor, uniformScale(o.prover.Box, lattice.steps)/math.Sqrt(float64(o.graph.Edges().Size())))
	epochs, length := batchEpochs, batchEpoch
	if len(lattice.steps) > 2*o.prover.Box.Axes() {
		epochs, length = 1, wideBatchEpoch
	}

	for o.Err() == nil && ctx.Err() == nil {
		busy, fresh := b.refill(next)
		if !busy {
			break
		}
		if fresh {
			o.Run(start, 1)
		}
		before := o.steps
		for range epochs {
			o.Run(o.restarting, 1)
			o.epoch(ctx, length)
		}
		o.Run(o.restarting, 1)
		o.Run(projection, batchPolish)
		b.settle(ctx, o.steps-before)
	}
	for _, l := range b.lanes {
		if l.Job != nil && o.Err() == nil {
			l.end()
		}
	}
	return o.Err()
}

type batch struct {
	Settings
	*latticeLoop
	lanes   []lane
	drained bool
}

type lane struct {
	*Job  // nil if it is idle
	best  certificate.Certificate
	steps int
}

func (l lane) end() {
	l.Done(Outcome{l.best.Flow, l.best.Potential, l.best.Cost, l.best.LowerBound, l.steps})
}

// refill gives each idle lane a job, and reports whether any has one and whether any is new.
func (b *batch) refill(next func() *Job) (busy, fresh bool) {
	demands, starting := make([][]float64, len(b.lanes)), make([]float64, len(b.lanes))
	for i := range b.lanes {
		if l := &b.lanes[i]; l.Job == nil && !b.drained {
			*l = lane{Job: next(), best: certificate.Certificate{Cost: math.Inf(1)}}
			if b.drained = l.Job == nil; !b.drained {
				demands[i], starting[i], fresh = l.Demand, 1, true
			}
		}
		busy = busy || b.lanes[i].Job != nil
	}
	if fresh {
		b.prover.Load(demands)
		b.Store(b.count, starting)
	}
	return busy, fresh
}

// settle certifies every lane after so many more steps, and ends the jobs that are done.
func (b *batch) settle(ctx context.Context, steps int) {
	best := make([]*certificate.Certificate, len(b.lanes))
	for i := range b.lanes {
		if l := &b.lanes[i]; l.Job != nil {
			l.steps, best[i] = l.steps+steps, &l.best
		}
	}
	b.prover.Improve(ctx, best, b.Eps, b.Omit)
	b.Run(b.restarting, 1)
	costs, values := b.Load(b.measures.cost), b.Load(b.measures.value)
	for i := 0; i < len(b.lanes) && b.Err() == nil; i++ {
		l := &b.lanes[i]
		if l.Job == nil {
			continue
		}
		diverged := !residuals{cost: costs[i], value: values[i]}.finite()
		if diverged {
			b.scrub(i)
		}
		if diverged || l.best.Within(b.Eps) || l.steps >= b.MaxSteps || !l.Deadline.IsZero() && time.Now().After(l.Deadline) {
			l.end()
			l.Job = nil
		}
	}
}

// scrub clears a lane whose point has overflowed, which multiplying it by 0 would not.
func (b *batch) scrub(lane int) {
	for _, v := range []graphops.Variable{b.flow, b.potential, b.step, b.gain, b.lastSize} {
		data := b.Load(v)
		for i := lane; i < len(data); i += len(b.lanes) {
			data[i] = 0
		}
		b.Store(v, data)
	}
}

// start does what beginUniform does, in the lanes whose count is 1, and leaves those alone whose
// count is 0. The factor is the step's scale over the root of the number of edges.
func (s *state) start(name string, approximator *multilevel.Hierarchy) *graphops.Program {
	p := graphops.NewProgram(name)
	fresh := p.Load(s.count)
	kept := p.Sub(p.Const(1), fresh)
	begin := func(v graphops.Variable, x graphops.Expr) { p.Assign(v, p.Add(p.Mul(kept, p.Load(v)), x)) }

	electrical := approximator.Apply(p, p.Load(s.demand))
	slope := p.Gradient(s.graph, electrical)
	energy := p.Dot(slope, slope)
	begin(s.flow, p.Const(0))
	step := p.Mul(p.Load(s.factor), p.Sqrt(energy))
	gain := p.Div(fresh, step)
	begin(s.step, p.Mul(fresh, step))
	begin(s.gain, gain)
	begin(s.potential, p.Mul(electrical, gain))
	return p
}
