package graphops

import "github.com/tsgpu/tsgpu/internal/ir"

// Add returns a + b.
func (p *Program) Add(a, b Expr) Expr { return p.elementwise("Add", ir.Add, a, b) }

// Sub returns a − b.
func (p *Program) Sub(a, b Expr) Expr { return p.elementwise("Sub", ir.Sub, a, b) }

// Mul returns the elementwise product.
func (p *Program) Mul(a, b Expr) Expr { return p.elementwise("Mul", ir.Mul, a, b) }

// Div returns the elementwise quotient.
func (p *Program) Div(a, b Expr) Expr { return p.elementwise("Div", ir.Div, a, b) }

// Min returns the elementwise minimum.
func (p *Program) Min(a, b Expr) Expr { return p.elementwise("Min", ir.Min, a, b) }

// Max returns the elementwise maximum.
func (p *Program) Max(a, b Expr) Expr { return p.elementwise("Max", ir.Max, a, b) }

// Neg returns −x.
func (p *Program) Neg(x Expr) Expr { return p.elementwise("Neg", ir.Neg, x) }

// Abs returns |x|.
func (p *Program) Abs(x Expr) Expr { return p.elementwise("Abs", ir.Abs, x) }

// Sqrt returns √x.
func (p *Program) Sqrt(x Expr) Expr { return p.elementwise("Sqrt", ir.Sqrt, x) }

// Exp returns eˣ, with x clamped to [−87, 88], where that is a normal float32.
func (p *Program) Exp(x Expr) Expr { return p.elementwise("Exp", ir.Exp, x) }

// Log returns the natural logarithm of a scalar.
func (p *Program) Log(x Expr) Expr { return p.elementwise("Log", ir.Log, x) }

// Sign returns −1, 0 or 1.
func (p *Program) Sign(x Expr) Expr { return p.elementwise("Sign", ir.Sign, x) }

// Clamp returns x limited to [−bound, bound].
func (p *Program) Clamp(x, bound Expr) Expr {
	return p.Max(p.elementwise("Clamp", ir.Min, x, bound), p.Neg(bound))
}

// Sum returns the sum of x's elements.
func (p *Program) Sum(x Expr) Expr { return p.reduce("Sum", ir.Add, x) }

// Dot returns ⟨a, b⟩.
func (p *Program) Dot(a, b Expr) Expr { return p.Sum(p.elementwise("Dot", ir.Mul, a, b)) }

// Largest returns x's largest element, or −Inf if it has none.
func (p *Program) Largest(x Expr) Expr { return p.reduce("Largest", ir.Max, x) }
