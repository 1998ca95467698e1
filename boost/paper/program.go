package paper

import (
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/paper/mwround"
)

// variables are a round's data on the device.
type variables struct {
	state           mwround.State[graphops.Variable]
	beta, eps       graphops.Variable
	weights         graphops.Variable // p
	steps, unsolved graphops.Variable
}

func newVariables(edges graphops.Space) variables {
	scalar := graphops.Scalars.Variable
	return variables{
		state: mwround.State[graphops.Variable]{
			Load: edges.Variable("slope"), Top: scalar("top"), Linear: scalar("linear"), Length: scalar("length"),
		},
		beta: scalar("beta"), eps: scalar("eps"),
		weights: edges.Variable("weights"), steps: scalar("steps"), unsolved: scalar("unsolved"),
	}
}

// roundProgram records one round with a linear approximator spliced in.
func roundProgram(name string, v variables, o oracle, fixedStep bool) *graphops.Program {
	p := graphops.NewProgram(name)
	task := mwround.Task[graphops.Expr]{Signed: true, FixedStep: fixedStep, Beta: p.Load(v.beta), Eps: p.Load(v.eps)}
	state := mwround.State[graphops.Expr]{
		Load: p.Load(v.state.Load), Top: p.Load(v.state.Top),
		Linear: p.Load(v.state.Linear), Length: p.Load(v.state.Length), Gamma: p.Const(0),
	}
	var signs []graphops.Expr
	state, move := mwround.Round(p, task, state, func(weights graphops.Expr) (slope, linear graphops.Expr) {
		slope, linear, signs = o.answer(p, weights)
		return slope, linear
	})
	for i, sum := range o.sums() {
		p.Assign(sum, p.Add(p.Load(sum), p.Mul(move.Step, signs[i])))
	}
	p.Assign(v.state.Load, state.Load)
	p.Assign(v.state.Top, state.Top)
	p.Assign(v.state.Linear, state.Linear)
	p.Assign(v.state.Length, state.Length)
	p.Assign(v.weights, move.Weights)
	p.Assign(v.steps, p.Add(p.Load(v.steps), p.Sign(move.Step)))
	p.Assign(v.unsolved, mwround.Unsolved(p, state))
	return p
}
