package lowering

import (
	"slices"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// emitKernels writes each group as a launch.
func emitKernels(u *unit) {
	for _, g := range u.groups {
		e := emitter{
			launch: ir.Launch{Kernel: &ir.Kernel{Scalar: g.space == ir.Scalars}, Space: g.space},
			at:     map[*value]int{},
		}
		for _, v := range g.values {
			if v.instr.Op != ir.Reduce {
				e.compute(v)
			} else {
				e.operand(v.operands[0])
			}
		}
		for _, v := range g.values {
			e.keep(v)
		}
		e.launch.Kernel.Buffers = len(e.launch.Buffers)
		if g.wide {
			e.launch.Kernel.Wide = mapped(e.launch.Buffers, func(v *ir.Variable) bool { return v.Wide })
		}
		u.plan.Launches = append(u.plan.Launches, e.launch)
	}
}

type emitter struct {
	launch ir.Launch
	at     map[*value]int // the instruction that defines each value
}

func (e *emitter) compute(v *value) {
	in := v.instr
	if in.Op == ir.Product {
		in.Buffer, in.Matrix = e.buffer(v.operands[0].homes[0]), len(e.launch.Matrices)
		e.launch.Matrices = append(e.launch.Matrices, v.matrix)
		e.launch.Kernel.Layouts = append(e.launch.Kernel.Layouts, v.matrix.Layout)
	} else {
		in.A = e.operand(v.operands[0])
		if len(v.operands) == 2 {
			in.B = e.operand(v.operands[1])
		}
	}
	if in.Op == ir.Scan {
		in.Buffer, e.launch.Lines = e.buffer(v.homes[0]), v.lines
	}
	e.at[v] = e.add(in)
}

// operand returns the instruction that defines v, and reads v in if there is none.
func (e *emitter) operand(v *value) int {
	if _, defined := e.at[v]; !defined {
		in := v.instr
		if in.Op != ir.Const {
			in = ir.Instr{Op: ir.Load, Buffer: e.buffer(v.homes[0])}
			if v.space != e.launch.Space {
				in.Op = ir.Broadcast
			}
		}
		e.at[v] = e.add(in)
	}
	return e.at[v]
}

func (e *emitter) keep(v *value) {
	for _, home := range v.homes {
		if v.instr.Op == ir.Reduce {
			e.add(ir.Instr{Op: ir.Reduce, Function: v.instr.Function, A: e.at[v.operands[0]], Buffer: e.buffer(home)})
		} else {
			e.add(ir.Instr{Op: ir.Store, A: e.at[v], Buffer: e.buffer(home)})
		}
	}
}

func (e *emitter) buffer(v *ir.Variable) int {
	if !slices.Contains(e.launch.Buffers, v) {
		e.launch.Buffers = append(e.launch.Buffers, v)
	}
	return slices.Index(e.launch.Buffers, v)
}

func (e *emitter) add(in ir.Instr) int {
	e.launch.Kernel.Code = append(e.launch.Kernel.Code, in)
	return len(e.launch.Kernel.Code) - 1
}
