// Package lowering turns a graphops program into fused kernels and a buffer plan.
package lowering

import (
	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// passes is the compiler.
var passes = []func(*unit){
	importGraph,
	fuse,
	placeAssignments,
	planBuffers,
	emitKernels,
}

// Lower compiles a program for any device. It fails only with the program's own Err.
func Lower(program *graphops.Program) (backend.Plan, error) {
	if err := program.Err(); err != nil {
		return backend.Plan{}, err
	}
	u := &unit{program: ir.Of(program), plan: &ir.Plan{Name: program.Name()}}
	for _, pass := range passes {
		pass(u)
	}
	return ir.As[backend.Plan](u.plan), nil
}

// unit is a program on its way through the passes.
type unit struct {
	program *ir.Dataflow
	values  []*value // operands before their users
	groups  []*group // in running order
	plan    *ir.Plan
}

// value is a node of the dataflow graph.
type value struct {
	instr    ir.Instr // Load, Const, Product, Map or Reduce, with no arguments filled in
	space    *ir.Space
	matrix   *ir.Matrix
	operands []*value
	users    []*value
	assigned []*ir.Variable

	group *group         // nil for inputs, which every kernel reads for itself
	homes []*ir.Variable // where it is kept; other kernels read the first
}

// group is the values of one kernel.
type group struct {
	space    *ir.Space
	values   []*value
	position int
}

func (v *value) isInput() bool { return v.instr.Op == ir.Load || v.instr.Op == ir.Const }

// rows returns the space that computing v loops over.
func (v *value) rows() *ir.Space {
	if v.instr.Op == ir.Reduce {
		return v.operands[0].space
	}
	return v.space
}

// readsAcrossRows reports whether v needs all of operand before any row can start.
func (v *value) readsAcrossRows(operand *value) bool {
	return v.instr.Op == ir.Product || operand.instr.Op == ir.Reduce || operand.space != v.rows()
}
