package boost

import (
	"context"
	"math"

	"github.com/tsgpu/tsgpu/internal/graph/grid"
	"github.com/tsgpu/tsgpu/internal/multilevel"
	"github.com/tsgpu/tsgpu/internal/proof/certificate"
	"github.com/tsgpu/tsgpu/network"
)

const (
	// minStencilWidth keeps the padding of a row to whole slices below half.
	minStencilWidth = 8
	// stencilWeightRange is how unequal a lattice's steps may be for one τ to suit all.
	stencilWeightRange = 1 << 10
)

// stencil is a lattice that suits the stencil layout, its lightest step scaled to 1.
type stencil struct {
	shape      grid.Point
	steps      []grid.Step
	weightUnit float64
}

func stencilOf(g *network.Graph) (s stencil, ok bool) {
	lattice, ok := g.Lattice()
	if !ok {
		return s, false
	}
	if s.shape, s.steps = grid.Of(lattice); s.shape[2] < minStencilWidth || !grid.Symmetric(s.shape, s.steps) {
		return s, false
	}
	s.weightUnit = math.Inf(1)
	for _, step := range s.steps {
		s.weightUnit = min(s.weightUnit, step.Weight)
	}
	for i := range s.steps {
		if s.steps[i].Weight /= s.weightUnit; s.steps[i].Weight > stencilWeightRange {
			return s, false
		}
	}
	return s, true
}

// onLattice readies the loop with one τ for all edges and a geometric hierarchy.
func (s *solve) onLattice(ctx context.Context, lattice stencil) method {
	box := grid.NewBox("nodes", lattice.shape)
	o := newLoop(s.session, latticeLayout(box, lattice.steps, lattice.weightUnit), demandUnitOf(s.demand))
	o.upload(o.demand, o.layout.nodes, s.demand, o.demandUnit)
	o.use(multilevel.OnLattice(box, lattice.steps))
	begin := func(ctx context.Context) { o.beginUniform(ctx, box, lattice.steps) }
	begin(ctx)
	if s.Flow != nil {
		o.moveTo(s.Flow, s.Potential)
	} else {
		o.startCoarse(ctx, box, lattice.steps, s.Eps)
	}
	o.anchor()
	l, _ := s.graph.Lattice()
	return method{
		loop: o, begin: begin, estimate: latticeEstimate, polishSteps: latticePolish,
		certifier: certificate.NewOnLattice(l, s.demand, s.Threads),
	}
}

// beginUniform sets off with one τ. The electrical flow spreads over every step of a wide
// stencil but the optimal one keeps to a few, so its edges need longer steps in proportion.
func (o *loop) beginUniform(ctx context.Context, box grid.Box, steps []grid.Step) {
	o.Set(o.step, 1)
	o.Set(o.gain, o.damping)
	o.calibrate(ctx, firstStepScale*float64(len(steps))/float64(box.Axes()))
}
