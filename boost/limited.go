package boost

import "github.com/tsgpu/tsgpu/graphops"

// nearlyFull is the share of its limit from which a flow counts as at it: float32 may miss the last digits.
const nearlyFull = 1 - 0x1p-20

// limited is the cost of a convex.Price: one price ahead and another back, between two limits.
// A way that is closed has a price that no slope reaches.
type limited struct{ ahead, back, low, high graphops.Variable }

// prox is soft thresholding with a threshold for each side, and then the nearest flow within the limits.
func (l limited) prox(p *graphops.Program, x, step graphops.Expr) graphops.Expr {
	threshold := p.Min(p.Max(x, p.Neg(p.Mul(step, p.Load(l.back)))), p.Mul(step, p.Load(l.ahead)))
	return p.Min(p.Max(p.Sub(x, threshold), p.Load(l.low)), p.Load(l.high))
}

func (l limited) room(p *graphops.Program, flow graphops.Expr) graphops.Expr {
	toLimit := p.Min(p.Sub(p.Load(l.high), flow), p.Sub(flow, p.Load(l.low)))
	return p.Max(p.Min(p.Abs(flow), toLimit), p.Const(0))
}

// slack is that of the nearer price, or on a full edge how far the slope exceeds its price.
func (l limited) slack(p *graphops.Program, flow, slope graphops.Expr) graphops.Expr {
	zero, share := p.Const(0), p.Const(nearlyFull)
	where := func(positive, x graphops.Expr) graphops.Expr { return p.Mul(p.Max(p.Sign(positive), zero), x) }
	ahead, back := p.Sub(p.Load(l.ahead), slope), p.Add(p.Load(l.back), slope)
	full := p.Min(
		where(p.Sub(flow, p.Mul(share, p.Load(l.high))), ahead), where(p.Sub(p.Mul(share, p.Load(l.low)), flow), back))
	return p.Max(p.Max(p.Min(ahead, back), p.Neg(full)), zero)
}
