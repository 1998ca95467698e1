package ir

import (
	"fmt"

	"gorgonia.org/gorgonia"
)

// Dataflow is a program as it was written, before lowering.
type Dataflow struct {
	Name string
	// Operations come after their operands.
	Operations []Operation
	// Assignments take effect together, when a run ends.
	Assignments []Assignment
	// Graph returns the program as gorgonia holds it. That costs far more than writing the program
	// did, so it is left until something needs it: a plan from the cache does not.
	Graph func() (Graph, error)
}

// Graph is a gorgonia expression graph, with its node for each operation.
type Graph struct {
	*gorgonia.ExprGraph
	Nodes []*gorgonia.Node
}

// Operation is a Load, Const, Product, Map, Scan or Reduce with no buffers filled in.
type Operation struct {
	Instr
	Inputs   []int     // the operations that it is computed from, in order
	Space    *Space    // of the result
	Wide     bool      // whether the result is float64
	Variable *Variable // of a Load
	Matrix   *Matrix   // of a Product
	Lines    *Lines    // of a Scan
}

// Assignment gives a variable the value of an operation.
type Assignment struct {
	Variable *Variable
	Value    int
}

// Operands returns the nodes that a node is computed from, in order.
func (g Graph) Operands(node *gorgonia.Node) (operands []*gorgonia.Node) {
	for children := g.From(node.ID()); children.Next(); {
		operands = append(operands, children.Node().(*gorgonia.Node))
	}
	return operands
}

// String is a label for the operation.
func (o Operation) String() string {
	switch o.Op {
	case Load:
		return o.Variable.Name
	case Const:
		return fmt.Sprint(o.Constant)
	case Product:
		return o.Matrix.Name + "·"
	case Scan:
		return "scan " + o.Function.String()
	case Reduce:
		return "reduce " + o.Function.String()
	}
	return o.Function.String()
}
