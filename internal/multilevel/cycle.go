// Package multilevel builds the fast booster's approximator M ≈ (B·diag(τ)·Bᵀ)⁻¹:
// one symmetric V-cycle, spliced into a program as sparse products. M never
// exceeds the true inverse, which keeps the primal-dual step stable.
//
// On a general graph it is smoothed-aggregation multigrid (Vaněk, Mandel and Brezina, 1996) over double
// pairwise aggregates (Notay, 2010). A build and a cycle each take time linear in the links of all levels.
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
	// A volume's transfers take the slowest axis by itself, which needs under half the terms.
	restrictFirst, prolongLast *ir.Matrix
}

// Levels returns the depth of the hierarchy.
func (h *Hierarchy) Levels() int { return len(h.levels) }

// Apply returns M·residual.
func (h *Hierarchy) Apply(p *graphops.Program, residual graphops.Expr) graphops.Expr {
	return cycle(p, h.levels, residual)
}

func cycle(p *graphops.Program, levels []level, residual graphops.Expr) graphops.Expr {
	l := levels[0]
	apply := func(m *ir.Matrix, x graphops.Expr) graphops.Expr {
		if m == nil {
			return x
		}
		return p.Apply(ir.As[graphops.Matrix](m), x)
	}
	smoother, keep := p.Load(ir.As[graphops.Variable](l.smoother)), p.Load(ir.As[graphops.Variable](l.keep))
	coarser := func(linked graphops.Expr) graphops.Expr {
		left := p.Add(linked, p.Mul(keep, residual)) // residual − Laplacian·S·residual
		return apply(l.prolongLast, apply(l.prolong, cycle(p, levels[1:], apply(l.restrict, apply(l.restrictFirst, left)))))
	}
	var x graphops.Expr
	switch {
	case len(levels) == 1:
		x = p.Mul(smoother, residual)
	case l.smoother.Space == ir.Scalars: // it commutes with the links, so S·residual need not be stored
		x = coarser(p.Mul(apply(l.links, residual), smoother))
		x = p.Add(x, p.Mul(smoother, residual))
	default:
		x = p.Mul(smoother, residual)
		x = p.Add(coarser(apply(l.links, x)), x)
	}
	return p.Add(p.Mul(p.Add(apply(l.links, x), residual), smoother), p.Mul(keep, x))
}

func scalar(name string, value float64) *ir.Variable {
	return ir.Scalars.Fixed(name, []float32{float32(value)})
}
