package mw

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// game is a random task over the probability simplex.
func game(seed uint64) (*mat.Dense, Task) {
	random := rand.New(rand.NewPCG(seed, 1))
	rows, columns := 1+random.IntN(8), 1+random.IntN(8)
	a, b := mat.NewDense(rows, columns, nil), make([]float64, columns)
	a.Apply(func(int, int, float64) float64 { return 2*random.Float64() - 1 }, a)
	for j := range b {
		b[j] = random.NormFloat64()
	}
	return a, Task{
		Rows: rows, B: b, Width: 1,
		A: func(x, image []float64) { mat.NewVecDense(rows, image).MulVec(a, mat.NewVecDense(columns, x)) },
		Oracle: func(p, x []float64) error {
			var price mat.VecDense
			price.MulVec(a.T(), mat.NewVecDense(rows, p))
			price.AddVec(&price, mat.NewVecDense(columns, b))
			x[floats.MinIdx(price.RawVector().Data)] = 1
			return nil
		},
	}
}

// optimum returns the least max(Ax) + ⟨b,x⟩ over the simplex, by linear programming.
func optimum(t *testing.T, a mat.Matrix, b []float64) float64 {
	t.Helper()
	rows, columns := a.Dims()
	// The variables are x, then z = max(Ax) + 1, then a slack for each row.
	constraints, right := mat.NewDense(rows+1, columns+1+rows, nil), make([]float64, rows+1)
	for i := range rows {
		for j := range columns {
			constraints.Set(i, j, a.At(i, j)+1)
			constraints.Set(rows, j, 1)
		}
		constraints.Set(i, columns, -1)
		constraints.Set(i, columns+1+i, 1)
	}
	right[rows] = 1
	cost := make([]float64, columns+1+rows)
	cost[copy(cost, b)] = 1
	value, _, err := lp.Simplex(cost, constraints, right, 1e-10, nil)
	if err != nil {
		t.Fatal(err)
	}
	return value - 1
}

func imageOf(task Task, x []float64) []float64 {
	image := make([]float64, task.Rows)
	task.A(x, image)
	return image
}

func TestMinimizeIsWithinEps(t *testing.T) {
	const eps = 0.05
	for seed := range uint64(40) {
		a, task := game(seed)
		result, err := Minimize(t.Context(), task, Options{Eps: eps, FixedStep: seed%2 == 0})
		if err != nil || result.Status != Solved {
			t.Fatalf("seed %d: %+v, %v", seed, result, err)
		}
		best, got := optimum(t, a, task.B), floats.Max(imageOf(task, result.X))+floats.Dot(task.B, result.X)
		if got > best+eps+1e-9 || math.Abs(got-result.Objective) > 1e-9 || result.Linearized > best+1e-9 {
			t.Errorf("seed %d: objective %g and %+v, but the optimum is %g", seed, got, result, best)
		}
		if floats.Min(result.X) < 0 || math.Abs(floats.Sum(result.X)-1) > 1e-9 {
			t.Errorf("seed %d: %v is outside the simplex", seed, result.X)
		}
	}
}

func TestFeasibleOnBothSidesOfTheOptimum(t *testing.T) {
	const eps = 0.05
	for seed := range uint64(40) {
		a, task := game(seed)
		var opposite, both mat.Dense
		opposite.Scale(-1, a)
		both.Stack(a, &opposite)
		best, options := optimum(t, &both, task.B), Options{Eps: eps, FixedStep: seed%2 == 0}

		gamma := best + 1.01*eps
		result, err := Feasible(t.Context(), task, gamma, options)
		if err != nil || result.Status != Solved {
			t.Fatalf("seed %d: %+v, %v", seed, result, err)
		}
		if got := floats.Norm(imageOf(task, result.X), math.Inf(1)) + floats.Dot(task.B, result.X); got > gamma+1e-9 {
			t.Errorf("seed %d: objective %g is above γ = %g", seed, got, gamma)
		}

		result, err = Feasible(t.Context(), task, best-0.001, options)
		if err != nil || result.Status != OracleFailed || floats.Norm(result.P, 1) > 1+1e-12 {
			t.Errorf("seed %d: below the optimum: %+v, %v", seed, result, err)
		}
	}
}

func TestStartGoesOn(t *testing.T) {
	_, task := game(3)
	whole, _ := Minimize(t.Context(), task, Options{Eps: 1e-4, FixedStep: true, MaxRounds: 20})
	half, _ := Minimize(t.Context(), task, Options{Eps: 1e-4, FixedStep: true, MaxRounds: 10})
	rest, err := Minimize(t.Context(), task, Options{Eps: 1e-4, FixedStep: true, MaxRounds: 10, Start: half})
	if err != nil || rest.Status != Stopped || !floats.EqualApprox(rest.X, whole.X, 1e-12) ||
		math.Abs(rest.Length-whole.Length) > 1e-15 {
		t.Errorf("in two parts %+v, %v; in one %+v", rest, err, whole)
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, task := game(1)
	if result, err := Minimize(ctx, task, Options{Eps: 0.1}); err != nil || result.Status != Stopped ||
		result.Rounds != 0 {
		t.Errorf("%+v, %v", result, err)
	}
}

func TestErrors(t *testing.T) {
	own := errors.New("own")
	for name, c := range map[string]struct {
		spoil func(*Task, *Options)
		want  error
	}{
		"no eps":       {func(_ *Task, o *Options) { o.Eps = 0 }, ErrInvalid},
		"no oracle":    {func(t *Task, _ *Options) { t.Oracle = nil }, ErrInvalid},
		"no rows":      {func(t *Task, _ *Options) { t.Rows = 0 }, ErrInvalid},
		"NaN in b":     {func(t *Task, _ *Options) { t.B[0] = math.NaN() }, ErrInvalid},
		"too wide":     {func(t *Task, _ *Options) { t.Width = 1e-3 }, ErrInvalid},
		"other start":  {func(_ *Task, o *Options) { o.Start = &Result{} }, ErrInvalid},
		"oracle fails": {func(t *Task, _ *Options) { t.Oracle = func(_, _ []float64) error { return own } }, own},
		"NaN answer": {func(t *Task, _ *Options) {
			t.Oracle = func(_, x []float64) error { x[0] = math.NaN(); return nil }
		}, ErrInvalid},
	} {
		_, task := game(1)
		options := Options{Eps: 0.1}
		c.spoil(&task, &options)
		if _, err := Feasible(t.Context(), task, 0, options); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
