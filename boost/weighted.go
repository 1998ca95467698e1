package boost

import "github.com/tsgpu/tsgpu/graphops"

// weighted is the cost w·|f| of an undirected edge with no capacity.
type weighted struct{ graph graphops.Graph }

// prox is soft thresholding.
func (w weighted) prox(p *graphops.Program, x, step graphops.Expr) graphops.Expr {
	return p.Sub(x, p.Clamp(x, p.Mul(step, p.Weight(w.graph))))
}

func (weighted) room(p *graphops.Program, flow graphops.Expr) graphops.Expr { return p.Abs(flow) }

func (w weighted) slack(p *graphops.Program, _, slope graphops.Expr) graphops.Expr {
	return p.Max(p.Sub(p.Weight(w.graph), p.Abs(slope)), p.Const(0))
}
