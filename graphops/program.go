package graphops

import (
	"fmt"
	"math"
	"slices"

	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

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
	node  *gorgonia.Node
	space *ir.Space
}

// NewProgram returns an empty program.
func NewProgram(name string) *Program {
	p := ir.As[Program](&ir.Dataflow{
		Name: name, Graph: gorgonia.NewGraph(), Operations: map[*gorgonia.Node]ir.Operation{},
	})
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
		p.loads[v] = p.input(ir.Operation{Instr: ir.Instr{Op: ir.Load}, Space: v.Space, Variable: v})
	}
	return p.loads[v]
}

// Const returns a scalar that is compiled into the kernels. A number that depends
// on the data belongs in a variable, or each value of it makes new kernels.
func (p *Program) Const(value float32) Expr {
	return p.input(ir.Operation{Instr: ir.Instr{Op: ir.Const, Constant: value}, Space: ir.Scalars})
}

// Assign sets a variable to x, or fills it if x is a scalar, when a run ends.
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
		if x.node.Op() == nil || x.space != v.Space {
			x = p.record(name, ir.Operation{Instr: ir.Instr{Op: ir.Map, Function: ir.Copy}, Space: v.Space}, x)
		}
		flow.Assignments = append(flow.Assignments, ir.Assignment{Variable: v, Node: x.node})
	}
}

func (p *Program) product(name string, m *ir.Matrix, x Expr) Expr {
	if m == nil {
		return p.fail(name, "the matrix or graph is a zero value")
	}
	if !p.expect(name, x, m.Cols) {
		return Expr{}
	}
	return p.record(name, ir.Operation{Instr: ir.Instr{Op: ir.Product}, Space: m.Rows, Matrix: m}, x)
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
	return p.record(name, ir.Operation{Instr: ir.Instr{Op: ir.Map, Function: f}, Space: space}, operands...)
}

func (p *Program) reduce(name string, f ir.Function, x Expr) Expr {
	if !p.owns(name, x) || x.space == ir.Scalars {
		return x
	}
	return p.record(name, ir.Operation{Instr: ir.Instr{Op: ir.Reduce, Function: f}, Space: ir.Scalars}, x)
}

func (p *Program) input(operation ir.Operation) Expr {
	flow := ir.Of(p)
	// gorgonia merges inputs of one name.
	unique := gorgonia.WithName(fmt.Sprintf("%v #%d", operation, len(flow.Operations)))
	var node *gorgonia.Node
	if operation.Space == ir.Scalars {
		node = gorgonia.NewScalar(flow.Graph, tensor.Float32, unique)
	} else {
		node = gorgonia.NewVector(flow.Graph, tensor.Float32, gorgonia.WithShape(room(operation.Space)), unique)
	}
	flow.Operations[node] = operation
	return Expr{node, operation.Space}
}

func (p *Program) record(name string, operation ir.Operation, operands ...Expr) Expr {
	flow := ir.Of(p)
	op := &tapeOp{Operation: operation, serial: uint32(len(flow.Operations))}
	children := make([]*gorgonia.Node, len(operands))
	for i, x := range operands {
		children[i], op.operands = x.node, append(op.operands, x.space)
	}
	node, err := gorgonia.ApplyOp(op, children...)
	if err != nil {
		return p.fail(name, "%w", err)
	}
	flow.Operations[node] = operation
	return Expr{node, operation.Space}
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
	if _, own := ir.Of(p).Operations[x.node]; !own {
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
