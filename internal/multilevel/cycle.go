// Package multilevel builds the fast booster's approximator M ≈ (B·diag(τ)·Bᵀ)⁻¹:
// one symmetric V-cycle, spliced into a program as sparse products. M never
// exceeds the true inverse, which keeps the primal-dual step stable.
package multilevel

import (
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// damping over the sum of a row's magnitudes is the smoother's step. Anything
// below 2 is safe.
const damping = 1.6

// Hierarchy is a list of ever coarser Laplacians.
type Hierarchy struct{ levels []level }

// level holds a Laplacian as D − links, and its smoother S as a diagonal. Both
// vectors may be scalars.
type level struct {
	links             *ir.Matrix
	smoother, keep    *ir.Variable // S, and 1 − S·D
	restrict, prolong *ir.Matrix   // to and from the next level; nil on the last
}

// Levels returns the depth of the hierarchy.
func (h *Hierarchy) Levels() int { return len(h.levels) }

// Apply returns M·residual.
func (h *Hierarchy) Apply(p *graphops.Program, residual graphops.Expr) graphops.Expr {
	return cycle(p, h.levels, residual)
}

func cycle(p *graphops.Program, levels []level, residual graphops.Expr) graphops.Expr {
	l := levels[0]
	apply := func(m *ir.Matrix, x graphops.Expr) graphops.Expr { return p.Apply(ir.As[graphops.Matrix](m), x) }
	smoother, keep := p.Load(ir.As[graphops.Variable](l.smoother)), p.Load(ir.As[graphops.Variable](l.keep))
	x := p.Mul(smoother, residual)
	if len(levels) > 1 {
		left := p.Add(apply(l.links, x), p.Mul(keep, residual)) // residual − Laplacian·x
		x = p.Add(apply(l.prolong, cycle(p, levels[1:], apply(l.restrict, left))), x)
	}
	return p.Add(p.Mul(p.Add(apply(l.links, x), residual), smoother), p.Mul(keep, x))
}

func scalar(name string, value float64) *ir.Variable {
	return ir.Scalars.Fixed(name, []float32{float32(value)})
}
