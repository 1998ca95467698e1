package mw

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tsgpu/tsgpu/internal/paper/mwround"
)

// widthSlack forgives an oracle's rounding when its width is checked.
const widthSlack = 1 + 1e-6

// goal is to minimise, or else to reach gamma.
type goal struct {
	minimize bool
	gamma    float64
}

type solver struct {
	task    Task
	rule    mwround.Task[[]float64]
	algebra eager
	state   mwround.State[[]float64]
	sum     []float64 // X, the answers times their steps

	answer, image []float64
	result        Result
	err           error
}

func solve(ctx context.Context, task Task, options Options, goal goal) (*Result, error) {
	if err := validate(task, options, goal); err != nil {
		return nil, err
	}
	limit := float64(options.MaxRounds)
	if limit == 0 {
		limit = mwround.Bound(options.Eps, task.Width, task.Rows)
	}
	s := newSolver(task, options, goal)
	for s.result.Status == Stopped && float64(s.result.Rounds) < limit && ctx.Err() == nil {
		if s.round(); s.err != nil {
			return nil, s.err
		}
	}
	return s.finish(), nil
}

func validate(task Task, options Options, goal goal) error {
	switch {
	case task.Rows < 1 || len(task.B) < 1 || task.A == nil || task.Oracle == nil:
		return invalid("it needs A with at least one row and column, B and an Oracle")
	case !finite(task.B...) || !finite(goal.gamma):
		return invalid("B and gamma must be finite")
	case !finite(task.Width, options.Eps) || task.Width <= 0 || options.Eps <= 0:
		return invalid("Width is %g and Eps is %g; both must be positive and finite", task.Width, options.Eps)
	case options.MaxRounds < 0:
		return invalid("MaxRounds is %d", options.MaxRounds)
	}
	if start := options.Start; start != nil {
		if len(start.X) != len(task.B) || !finite(start.X...) || !finite(start.Length) || start.Length < 0 {
			return invalid("Start is not a result for a task of %d columns", len(task.B))
		}
	}
	return nil
}

func newSolver(task Task, options Options, goal goal) *solver {
	s := &solver{
		task: task,
		rule: mwround.Task[[]float64]{
			Signed: !goal.minimize, Minimize: goal.minimize, FixedStep: options.FixedStep,
			Beta: []float64{mwround.Beta(options.Eps, task.Width)}, Eps: []float64{options.Eps},
		},
		sum: make([]float64, len(task.B)), answer: make([]float64, len(task.B)), image: make([]float64, task.Rows),
		result: Result{P: make([]float64, task.Rows), Linearized: math.Inf(-1)},
	}
	length, load := 0.0, make([]float64, task.Rows)
	if start := options.Start; start != nil {
		length = start.Length
		task.A(floats.ScaleTo(s.sum, length, start.X), load)
	}
	if goal.minimize {
		goal.gamma = -math.MaxFloat64
	}
	s.state = mwround.State[[]float64]{
		Load: load, Top: []float64{s.top(load)}, Linear: []float64{floats.Dot(task.B, s.sum)},
		Length: []float64{length}, Gamma: []float64{goal.gamma},
	}
	return s
}

func (s *solver) top(load []float64) float64 {
	if s.rule.Signed {
		return floats.Norm(load, math.Inf(1))
	}
	return floats.Max(load)
}

func (s *solver) round() {
	s.algebra.recycle()
	next, move := mwround.Round(&s.algebra, s.rule, s.state, s.ask)
	copy(s.state.Load, next.Load)
	s.state.Top[0], s.state.Linear[0] = next.Top[0], next.Linear[0]
	s.state.Length[0], s.state.Gamma[0] = next.Length[0], next.Gamma[0]
	floats.AddScaled(s.sum, move.Step[0], s.answer)

	s.result.Rounds++
	s.result.Linearized = max(s.result.Linearized, move.Value[0])
	if mwround.Unsolved(&s.algebra, s.state)[0] == 0 {
		s.result.Status = Solved
	} else if move.Step[0] == 0 && !s.rule.Minimize {
		s.result.Status = OracleFailed
	}
}

func (s *solver) ask(p []float64) (image, linear []float64) {
	copy(s.result.P, p)
	clear(s.answer)
	if s.err = s.task.Oracle(p, s.answer); s.err == nil {
		clear(s.image)
		s.task.A(s.answer, s.image)
		if !finite(s.answer...) || !finite(s.image...) {
			s.err = invalid("the oracle's answer in round %d is not finite", s.result.Rounds+1)
		} else if width := floats.Norm(s.image, math.Inf(1)); width > widthSlack*s.task.Width {
			s.err = invalid("the oracle's answer has ‖Ax‖∞ = %g, but Width is %g", width, s.task.Width)
		}
	}
	return s.image, s.algebra.scalar(floats.Dot(s.task.B, s.answer))
}

func (s *solver) finish() *Result {
	result := s.result
	result.X, result.Length = s.sum, s.state.Length[0]
	if result.Length > 0 {
		floats.Scale(1/result.Length, result.X)
		result.Objective = (s.state.Top[0] + s.state.Linear[0]) / result.Length
	}
	return &result
}

func finite(values ...float64) bool {
	for _, x := range values {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return false
		}
	}
	return true
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}
