package boost

import "github.com/tsgpu/tsgpu/graphops"

// length is the Euclidean cost of a flux, whose components are the flows on edges at right angles.
type length struct {
	pool graphops.Matrix // gives each edge the sum over the components of its flux
}

// prox shortens each flux by the step: block soft thresholding.
func (l length) prox(p *graphops.Program, x, step graphops.Expr) graphops.Expr {
	norm := p.Sqrt(p.Max(p.Apply(l.pool, p.Mul(x, x)), p.Mul(step, step)))
	return p.Sub(x, p.Mul(x, p.Div(step, norm)))
}
