package graphops

import (
	"fmt"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/ir"
)

type dataflowHandle = ir.Handle[ir.Dataflow]

// Program computes new values for some variables from the old values of all. Its methods
// record operations. The first mistake is kept for Err, and what follows it is ignored.
//
// Lowering fuses neighbouring operations of one space, so the order in which a
// program is written is the order in which it runs.
type Program struct {
	dataflowHandle
	loads map[*ir.Variable]Expr
	err   error
}

// Expr is a vector or scalar value inside one program.
type Expr struct {
	program *ir.Dataflow
	index   int // of its operation
	space   *ir.Space
}

// NewProgram returns an empty program.
func NewProgram(name string) *Program {
	flow := &ir.Dataflow{Name: name}
	flow.Graph = func() (ir.Graph, error) { return graphOf(flow) }
	p := ir.As[Program](flow)
	p.loads = map[*ir.Variable]Expr{}
	return &p
}

// Name returns the program's name.
func (p *Program) Name() string { return ir.Of(p).Name }

// Err returns the first mistake made in writing the program. It names the operation.
func (p *Program) Err() error { return p.err }

// Load returns the value that v has when a run starts.
func (p *Program) Load(v Variable) Expr { return p.load("Load", ir.Of(v)) }

func (p *Program) load(name string, v *ir.Variable) Expr {
	if !p.usable(name, v) {
		return Expr{}
	}
	if v.Fixed != nil && len(v.Fixed) != v.Space.Size {
		return p.fail(name, "%s has %d values for the %d of %s", v.Name, len(v.Fixed), v.Space.Size, v.Space.Name)
	}
	if _, loaded := p.loads[v]; !loaded {
		p.loads[v] = p.record(ir.Operation{Instr: ir.Instr{Op: ir.Load}, Space: v.Space, Wide: v.Wide, Variable: v})
	}
	return p.loads[v]
}

// Const returns a scalar that is compiled into the kernels. A number that depends
// on the data belongs in a variable, or each value of it makes new kernels.
func (p *Program) Const(value float32) Expr {
	return p.record(ir.Operation{Instr: ir.Instr{Op: ir.Const, Constant: value}, Space: ir.Scalars})
}

// Assign sets a variable to x, or fills it if x is a scalar, when a run ends. It converts x to the
// variable's precision.
func (p *Program) Assign(variable Variable, x Expr) {
	const name = "Assign"
	flow, v := ir.Of(p), ir.Of(variable)
	switch {
	case !p.usable(name, v) || !p.owns(name, x) || x.space != ir.Scalars && !p.expect(name, x, v.Space):
	case v.Fixed != nil:
		p.fail(name, "%s is fixed", v.Name)
	case slices.ContainsFunc(flow.Assignments, func(a ir.Assignment) bool { return a.Variable == v }):
		p.fail(name, "%s is assigned twice", v.Name)
	default:
		if o := flow.Operations[x.index]; len(o.Inputs) == 0 || o.Space != v.Space || o.Wide != v.Wide {
			x = p.copy(x, v.Space, v.Wide)
		}
		flow.Assignments = append(flow.Assignments, ir.Assignment{Variable: v, Value: x.index})
	}
}

// Widen returns x in float64. An operation is done in float64 if any of its operands is.
func (p *Program) Widen(x Expr) Expr { return p.convert("Widen", x, true) }

// Narrow returns x rounded to float32.
func (p *Program) Narrow(x Expr) Expr { return p.convert("Narrow", x, false) }

func (p *Program) convert(name string, x Expr, wide bool) Expr {
	if !p.owns(name, x) || ir.Of(p).Operations[x.index].Wide == wide {
		return x
	}
	return p.copy(x, x.space, wide)
}

func (p *Program) copy(x Expr, space *ir.Space, wide bool) Expr {
	x = p.record(ir.Operation{Instr: ir.Instr{Op: ir.Map, Function: ir.Copy}, Space: space}, x)
	ir.Of(p).Operations[x.index].Wide = wide
	return x
}

func (p *Program) product(name string, m *ir.Matrix, x Expr) Expr {
	if m == nil {
		return p.fail(name, "the matrix or graph is a zero value")
	}
	if !p.expect(name, x, m.Cols) {
		return Expr{}
	}
	return p.record(ir.Operation{Instr: ir.Instr{Op: ir.Product}, Space: m.Rows, Matrix: m}, x)
}

// elementwise applies f to each element; a scalar operand stands for every element.
func (p *Program) elementwise(name string, f ir.Function, operands ...Expr) Expr {
	space := ir.Scalars
	for _, x := range operands {
		if space == ir.Scalars {
			space = x.space
		}
		if !p.owns(name, x) || x.space != ir.Scalars && !p.expect(name, x, space) {
			return Expr{}
		}
	}
	if f == ir.Log && space != ir.Scalars {
		return p.fail(name, "it takes a scalar, not a vector on %s", space.Name)
	}
	return p.record(ir.Operation{Instr: ir.Instr{Op: ir.Map, Function: f}, Space: space}, operands...)
}

func (p *Program) reduce(name string, f ir.Function, x Expr) Expr {
	if !p.owns(name, x) || x.space == ir.Scalars {
		return x
	}
	return p.record(ir.Operation{Instr: ir.Instr{Op: ir.Reduce, Function: f}, Space: ir.Scalars}, x)
}

func (p *Program) record(operation ir.Operation, operands ...Expr) Expr {
	flow := ir.Of(p)
	operation.Inputs = make([]int, len(operands))
	for i, x := range operands {
		operation.Inputs[i], operation.Wide = x.index, operation.Wide || flow.Operations[x.index].Wide
	}
	flow.Operations = append(flow.Operations, operation)
	return Expr{flow, len(flow.Operations) - 1, operation.Space}
}

// usable, owns and expect report whether the named operation may go ahead, and record why not.
func (p *Program) usable(name string, v *ir.Variable) bool {
	if v == nil || v.Space == nil {
		p.fail(name, "the variable or graph is a zero value")
	} else if v.Space.Size < 0 || v.Space.Size > math.MaxInt32 {
		p.fail(name, "%s cannot have %d elements", v.Space.Name, v.Space.Size)
	}
	return p.err == nil
}

func (p *Program) owns(name string, x Expr) bool {
	if x.program != ir.Of(p) {
		p.fail(name, "the operand was not made by this program")
	}
	return p.err == nil
}

func (p *Program) expect(name string, x Expr, space *ir.Space) bool {
	switch {
	case !p.owns(name, x) || x.space == space:
	case space == nil:
		p.fail(name, "the graph is a zero value")
	case x.space.Name == space.Name:
		p.fail(name, "the operand is on the %s of another graph or space", space.Name)
	default:
		p.fail(name, "the operand is on %s (%d), not on %s (%d)", x.space.Name, x.space.Size, space.Name, space.Size)
	}
	return p.err == nil
}

func (p *Program) fail(name, format string, args ...any) Expr {
	if p.err == nil {
		p.err = fmt.Errorf("program %s: %s: %w", p.Name(), name, fmt.Errorf(format, args...))
	}
	return Expr{}
}
