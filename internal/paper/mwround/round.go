// Package mwround is one round of multiplicative weights, written once for any
// vector algebra. Package mw evaluates it in float64; the paper's booster records
// it as a device program.
package mwround

import "math"

// Algebra is the operations that a round needs. V is a vector, or a scalar that
// stands for every element.
type Algebra[V any] interface {
	Const(value float32) V
	Add(a, b V) V
	Sub(a, b V) V
	Mul(a, b V) V
	Div(a, b V) V
	Max(a, b V) V
	Neg(x V) V
	Abs(x V) V
	Exp(x V) V
	Log(x V) V
	Sign(x V) V
	Sum(x V) V
	Largest(x V) V
}

// Task is to bring max(Ax) + ⟨b,x⟩ down to γ.
type Task[V any] struct {
	// Signed puts ‖Ax‖∞ in place of max(Ax), by weighing the rows of A and of −A.
	Signed bool
	// Minimize raises γ to ε above each linearised value, so the oracle cannot fail.
	Minimize bool
	// FixedStep takes steps of length Beta in place of the line search.
	FixedStep bool
	Beta, Eps V
}

// State describes X, the sum of the oracle's answers, each times its step. X is the
// paper's βx*, and the caller keeps it. The solution is X/Length.
type State[V any] struct {
	Load   V // AX
	Top    V // the largest element of Load, or of |Load| if the task is Signed
	Linear V // ⟨b,X⟩
	Length V // the sum of the steps
	Gamma  V
}

// Oracle answers the weights p with Ax and ⟨b,x⟩ for an x of its choice.
type Oracle[V any] func(p V) (image, linear V)

// Move is what a round did.
type Move[V any] struct {
	Weights V // p
	Value   V // ⟨p,Ax⟩ + ⟨b,x⟩
	// Step is the multiple of x to add to X. It is 0, and so the state stays as it
	// is, if the task was solved already or Value is not below γ − ε.
	Step V
}

const (
	// exponentFloor keeps negligible weights clear of float32's slow subnormals.
	exponentFloor = -40
	// tiny keeps the line search's divisors positive.
	tiny = 1e-12
)

// Round runs one round. It has no branch on data.
func Round[V any](a Algebra[V], task Task[V], s State[V], oracle Oracle[V]) (State[V], Move[V]) {
	p, mass := softmax(a, task.Signed, s)
	image, linear := oracle(p)
	mean := a.Sum(a.Mul(p, image))
	value := a.Add(mean, linear)

	var active V
	if task.Minimize {
		s.Gamma = a.Max(s.Gamma, a.Add(value, task.Eps))
		active = Unsolved(a, s)
	} else {
		active = a.Mul(Unsolved(a, s), positive(a, a.Sub(a.Sub(s.Gamma, task.Eps), value)))
	}
	step := task.Beta
	if !task.FixedStep {
		step = lineSearch(a, mass, image, mean, a.Sub(s.Gamma, value))
	}
	step = a.Mul(active, step)

	s.Load = a.Add(s.Load, a.Mul(step, image))
	if task.Signed {
		s.Top = a.Largest(a.Abs(s.Load))
	} else {
		s.Top = a.Largest(s.Load)
	}
	s.Linear = a.Add(s.Linear, a.Mul(step, linear))
	s.Length = a.Add(s.Length, step)
	return s, Move[V]{Weights: p, Value: value, Step: step}
}

// Unsolved returns 0 if X/Length solves the task, and otherwise 1.
func Unsolved[V any](a Algebra[V], s State[V]) V {
	excess := a.Sub(a.Add(s.Top, s.Linear), a.Mul(s.Gamma, s.Length))
	return a.Max(positive(a, excess), a.Sub(a.Const(1), a.Sign(s.Length)))
}

// softmax returns the weights p and the probability of each row, both signs
// together. With Top taken off no exponent is positive, and the total is at least 1.
func softmax[V any](a Algebra[V], signed bool, s State[V]) (p, mass V) {
	weigh := func(load V) V { return a.Exp(a.Max(a.Sub(load, s.Top), a.Const(exponentFloor))) }
	p = weigh(s.Load)
	mass = p
	if signed {
		opposite := weigh(a.Neg(s.Load))
		p, mass = a.Sub(p, opposite), a.Add(p, opposite)
	}
	share := a.Div(a.Const(1), a.Sum(mass))
	return a.Mul(p, share), a.Mul(mass, share)
}

// lineSearch takes a damped Newton step on f(t) = smax(AX + tAx) + t(⟨b,x⟩ − γ),
// where −f′(0) is the descent. As |f‴| ≤ R·f″ for R = 2‖Ax‖∞, the minimum is not
// before ln(1 + R·descent/f″(0))/R. That step gains as much as the fixed one must.
func lineSearch[V any](a Algebra[V], mass, image, mean, descent V) V {
	square := a.Sum(a.Mul(mass, a.Mul(image, image)))
	width := a.Largest(a.Abs(image))
	descent = a.Abs(descent) // it is negative only in a round whose step is dropped
	reach := a.Add(a.Add(width, width), a.Mul(descent, a.Const(tiny)))
	reach = a.Max(reach, a.Const(tiny*tiny))
	curvature := a.Max(a.Sub(square, a.Mul(mean, mean)), a.Mul(square, a.Const(1e-6)))
	newton := a.Div(descent, a.Add(a.Div(curvature, reach), a.Mul(reach, a.Const(tiny))))
	return a.Div(logOnePlus(a, newton), reach)
}

// logOnePlus is ln(1+x), and stays positive where 1+x rounds to 1.
func logOnePlus[V any](a Algebra[V], x V) V {
	sum := a.Add(a.Const(1), x)
	return a.Max(a.Log(sum), a.Div(x, sum))
}

func positive[V any](a Algebra[V], x V) V { return a.Max(a.Sign(x), a.Const(0)) }

// Beta returns the fixed step ε/(2ρ²) for an oracle of width ρ.
func Beta(eps, width float64) float64 { return eps / (2 * width * width) }

// Bound returns 4ρ²ε⁻²·ln(2m), the most rounds that a task of m rows needs from X = 0.
func Bound(eps, width float64, rows int) float64 {
	return 4 * width * width / (eps * eps) * math.Log(2*float64(rows))
}
