package ir

import "math"

// Float is the type of a vector's elements.
type Float interface{ float32 | float64 }

// Function is an elementwise operation.
type Function uint8

// The functions; those from Add on take two arguments. Min and Max return their
// second argument when either is NaN, as x86 does; programs must not rely on it.
const (
	Copy Function = iota
	Neg
	Abs
	Sqrt
	Exp  // of its argument clamped to [ExpLow, ExpHigh]
	Log  // scalars only
	Sign // −1, 0 or 1
	Add
	Sub
	Mul
	Div
	Min
	Max
)

// The range in which exp is a normal float32.
const (
	ExpLow  = -87
	ExpHigh = 88
)

func (f Function) String() string {
	return [...]string{"copy", "neg", "abs", "sqrt", "exp", "log", "sign", "add", "sub", "mul", "div", "min", "max"}[f]
}

// Arity returns the number of arguments.
func (f Function) Arity() int {
	if f >= Add {
		return 2
	}
	return 1
}

// Eval is the package's Eval in float32.
func (f Function) Eval(a, b float32) float32 { return Eval(f, a, b) }

// Eval defines the functions. One of a single argument ignores b.
func Eval[T Float](f Function, a, b T) T {
	switch f {
	case Neg:
		return -a
	case Abs:
		return T(math.Abs(float64(a)))
	case Sqrt:
		return T(math.Sqrt(float64(a)))
	case Exp:
		return T(math.Exp(float64(min(max(a, ExpLow), ExpHigh))))
	case Log:
		return T(math.Log(float64(a)))
	case Sign:
		return choose(a > 0, 1, choose[T](a < 0, -1, 0))
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Div:
		return a / b
	case Min:
		return choose(a < b, a, b)
	case Max:
		return choose(a > b, a, b)
	}
	return a
}

// Identity returns the result of folding nothing with Add, Min or Max.
func (f Function) Identity() float32 {
	switch f {
	case Min:
		return float32(math.Inf(1))
	case Max:
		return float32(math.Inf(-1))
	}
	return 0
}

func choose[T Float](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}
