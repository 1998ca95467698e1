package compute

import (
	"slices"

	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// Raise writes a plan's operations back as a program, so that the tape machine can run them.
func Raise(plan *ir.Plan) *graphops.Program {
	p := graphops.NewProgram(plan.Name)
	stored := map[*ir.Variable]graphops.Expr{}
	load := func(v *ir.Variable) graphops.Expr {
		if x, known := stored[v]; known {
			return x
		}
		return p.Load(ir.As[graphops.Variable](v))
	}
	convert := func(x graphops.Expr, wide bool) graphops.Expr {
		if wide {
			return p.Widen(x)
		}
		return p.Narrow(x)
	}
	unary := map[ir.Function]func(graphops.Expr) graphops.Expr{
		ir.Copy: func(x graphops.Expr) graphops.Expr { return x },
		ir.Neg:  p.Neg, ir.Abs: p.Abs, ir.Sqrt: p.Sqrt, ir.Exp: p.Exp, ir.Log: p.Log, ir.Sign: p.Sign,
	}
	binary := map[ir.Function]func(a, b graphops.Expr) graphops.Expr{
		ir.Add: p.Add, ir.Sub: p.Sub, ir.Mul: p.Mul, ir.Div: p.Div, ir.Min: p.Min, ir.Max: p.Max,
	}
	reduce := map[ir.Function]func(graphops.Expr) graphops.Expr{ir.Add: p.Sum, ir.Max: p.Largest}
	for _, launch := range plan.Launches {
		values := make([]graphops.Expr, len(launch.Kernel.Code))
		read := func(x graphops.Expr) graphops.Expr { return convert(x, launch.Kernel.IsWide()) }
		for i, in := range launch.Kernel.Code {
			switch {
			case in.Op == ir.Load || in.Op == ir.Broadcast:
				values[i] = read(load(launch.Buffers[in.Buffer]))
			case in.Op == ir.Const:
				values[i] = read(p.Const(in.Constant))
			case in.Op == ir.Product:
				values[i] = p.Apply(ir.As[graphops.Matrix](launch.Matrices[in.Matrix]), read(load(launch.Buffers[in.Buffer])))
			case in.Op == ir.Scan && in.Function == ir.Add:
				values[i] = p.PrefixSum(ir.As[graphops.Axis](launch.Lines), values[in.A])
			case in.Op == ir.Scan:
				values[i] = p.RunningMin(ir.As[graphops.Axis](launch.Lines), values[in.A], values[in.B])
			case in.Op == ir.Store:
				stored[launch.Buffers[in.Buffer]] = convert(values[in.A], launch.Buffers[in.Buffer].Wide)
			case in.Op == ir.Reduce:
				stored[launch.Buffers[in.Buffer]] = reduce[in.Function](values[in.A])
			case in.Function.Arity() == 1:
				values[i] = unary[in.Function](values[in.A])
			default:
				values[i] = binary[in.Function](values[in.A], values[in.B])
			}
		}
	}
	for v, x := range stored {
		if !slices.Contains(plan.Temporaries, v) {
			p.Assign(ir.As[graphops.Variable](v), x)
		}
	}
	return p
}
