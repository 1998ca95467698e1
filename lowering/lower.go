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
//
// Plans are cached by the program's structure, so a program that differs from an earlier one only in
// its names, sizes and data costs next to nothing. The cache is bounded, and holds none of that data.
func Lower(program *graphops.Program) (backend.Plan, error) {
	if err := program.Err(); err != nil {
		return backend.Plan{}, err
	}
	flow := ir.Of(program)
	s := structureOf(flow)
	t := plans.get(s.key)
	if t == nil {
		plan, err := compile(flow)
		if err != nil {
			return backend.Plan{}, err
		}
		t = s.templateOf(plan, len(flow.Operations))
		plans.put(s.key, t)
	}
	return ir.As[backend.Plan](s.planFrom(t, flow.Name)), nil
}

func compile(program *ir.Dataflow) (*ir.Plan, error) {
	graph, err := program.Graph()
	if err != nil {
		return nil, err
	}
	u := &unit{program: program, graph: graph, plan: &ir.Plan{}}
	for _, pass := range passes {
		pass(u)
	}
	return u.plan, nil
}

// unit is a program on its way through the passes.
type unit struct {
	program *ir.Dataflow
	graph   ir.Graph
	values  []*value // operands before their users
	groups  []*group // in running order
	plan    *ir.Plan
}

// value is a node of the dataflow graph.
type value struct {
	instr    ir.Instr // Load, Const, Product, Map, Scan or Reduce, with no arguments filled in
	space    *ir.Space
	wide     bool
	matrix   *ir.Matrix
	lines    *ir.Lines
	operands []*value
	users    []*value
	assigned []*ir.Variable

	group *group         // nil for inputs, which every kernel reads for itself
	homes []*ir.Variable // where it is kept; other kernels read the first
}

// group is the values of one kernel.
type group struct {
	loop
	values   []*value
	position int
}

func (v *value) isInput() bool { return v.instr.Op == ir.Load || v.instr.Op == ir.Const }

// loop is what the values of a kernel have in common.
type loop struct {
	space *ir.Space
	wide  bool   // whether it computes in float64
	scan  *value // which has the kernel to itself
}

// loop returns the kind of kernel that can compute v.
func (v *value) loop() loop {
	l := loop{space: v.rows(), wide: v.wide || v.isNarrowed()}
	if v.instr.Op == ir.Scan {
		l.scan = v
	}
	return l
}

// isNarrowed reports whether v is rounded from float64, which happens as it is stored.
func (v *value) isNarrowed() bool { return !v.wide && len(v.operands) > 0 && v.operands[0].wide }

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
