package boost

import (
	"context"

	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/graph/grid"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/internal/multilevel"
)

const (
	// coarseStartPoints is the size from which solving a halved lattice first repays compiling for it.
	coarseStartPoints = 1 << 14
	// coarseStartExtent is the least extent that is halved; a thinner lattice starts from zero.
	coarseStartExtent = 16
	// coarseSteps is the most that the halved lattice gets: what it has not resolved by then is fine detail.
	coarseSteps = 50
)

// startCoarse moves a lattice's loop to the interpolated answer for the lattice halved.
func (o *loop) startCoarse(ctx context.Context, box grid.Box, steps []grid.Step, eps float64) {
	for _, extent := range box.Shape {
		if extent > 1 && extent < coarseStartExtent || box.Space.Size < coarseStartPoints {
			return
		}
	}
	half := box.Halved("coarse", [3]bool{true, true, true})
	coarse := newLoop(o.Session, latticeLayout(half, steps, 1), o.demandUnit)
	defer coarse.discard()
	down, up := transfers(o.state, coarse.state, box, half)
	o.once(down)
	coarse.use(multilevel.OnLattice(half, steps))
	coarse.beginUniform(ctx, half, steps)
	coarse.startCoarse(ctx, half, steps, eps)
	now := coarse.anchor()
	for coarse.steps < coarseSteps && latticeEstimate.of(now) > eps && ctx.Err() == nil && o.Err() == nil {
		coarse.epoch(ctx, epochLength(coarse.steps, false))
		now = coarse.anchor()
	}
	if now.finite() {
		o.Set(o.factor, 2*float64(half.Points())/float64(box.Points()))
		o.once(up)
	}
}

// transfers returns the programs that sum the demand onto a halved lattice, and bring
// its point back: potentials double, and the factor shares a flow among parallel edges.
func transfers(fine, coarse *state, box, half grid.Box) (down, up *graphops.Program) {
	prolong, restrict := grid.Transfers(0, box, half)
	down = graphops.NewProgram("lattice-coarsen")
	down.Assign(coarse.demand, down.Apply(ir.As[graphops.Matrix](restrict), down.Load(fine.demand)))

	onNodes := ir.As[graphops.Matrix](prolong)
	onEdges := ir.As[graphops.Matrix](grid.Repeated(prolong, ir.Of(fine.graph).Edges, ir.Of(coarse.graph).Edges))
	up = graphops.NewProgram("lattice-refine")
	up.Assign(fine.potential, up.Mul(up.Apply(onNodes, up.Load(coarse.potential)), up.Const(2)))
	up.Assign(fine.flow, up.Mul(up.Apply(onEdges, up.Load(coarse.flow)), up.Load(fine.factor)))
	return down, up
}
