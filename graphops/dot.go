package graphops

import (
	"cmp"
	"fmt"
	"strings"

	"gorgonia.org/gorgonia"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// DOT returns the program's dataflow graph for Graphviz. Variables are boxes, and
// the arrows into an operation of two operands are numbered.
func (p *Program) DOT() string {
	program := ir.Of(p)
	d := dotWriter{program: program, seen: map[*gorgonia.Node]bool{}}
	fmt.Fprintf(&d, "digraph %q {\n", program.Name)
	for i, assignment := range program.Assignments {
		d.visit(assignment.Node)
		fmt.Fprintf(&d, "\tout%d [label=%q, shape=box, style=bold];\n", i, assignment.Variable.Name)
		fmt.Fprintf(&d, "\tn%d -> out%d;\n", assignment.Node.ID(), i)
	}
	return d.String() + "}\n"
}

type dotWriter struct {
	strings.Builder
	program *ir.Dataflow
	seen    map[*gorgonia.Node]bool
}

func (d *dotWriter) visit(node *gorgonia.Node) {
	if d.seen[node] {
		return
	}
	d.seen[node] = true
	operation := d.program.Operations[node]
	shape := cmp.Or(map[ir.Opcode]string{ir.Load: "box", ir.Const: "plain"}[operation.Op], "ellipse")
	fmt.Fprintf(d, "\tn%d [label=%q, shape=%s];\n", node.ID(), operation, shape)
	operands := d.program.Operands(node)
	for i, operand := range operands {
		d.visit(operand)
		order := ""
		if len(operands) > 1 {
			order = fmt.Sprintf(" [label=%d]", i+1)
		}
		fmt.Fprintf(d, "\tn%d -> n%d%s;\n", operand.ID(), node.ID(), order)
	}
}
