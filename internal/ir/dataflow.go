package ir

import (
	"fmt"

	"gorgonia.org/gorgonia"
)

// Dataflow is a program as it was written, before lowering.
type Dataflow struct {
	Name  string
	Graph *gorgonia.ExprGraph
	// Operations says what each node of Graph computes.
	Operations map[*gorgonia.Node]Operation
	// Assignments take effect together, when a run ends.
	Assignments []Assignment
}

// Operation is a Load, Const, Product, Map or Reduce with no operands filled in.
type Operation struct {
	Instr
	Space    *Space    // of the result
	Variable *Variable // of a Load
	Matrix   *Matrix   // of a Product
}

// Assignment gives a variable the value of a node.
type Assignment struct {
	Variable *Variable
	Node     *gorgonia.Node
}

// Operands returns the nodes that a node is computed from, in order.
func (d *Dataflow) Operands(node *gorgonia.Node) (operands []*gorgonia.Node) {
	for children := d.Graph.From(node.ID()); children.Next(); {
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
	case Reduce:
		return "reduce " + o.Function.String()
	}
	return o.Function.String()
}
