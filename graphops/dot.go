package graphops

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// DOT returns the program's dataflow graph for Graphviz. Variables are boxes, and
// the arrows into an operation of two operands are numbered.
func (p *Program) DOT() string {
	program := ir.Of(p)
	d := dotWriter{program: program, seen: map[int]bool{}}
	fmt.Fprintf(&d, "digraph %q {\n", program.Name)
	for i, assignment := range program.Assignments {
		d.visit(assignment.Value)
		fmt.Fprintf(&d, "\tout%d [label=%q, shape=box, style=bold];\n", i, assignment.Variable.Name)
		fmt.Fprintf(&d, "\tn%d -> out%d;\n", assignment.Value, i)
	}
	return d.String() + "}\n"
}

type dotWriter struct {
	strings.Builder
	program *ir.Dataflow
	seen    map[int]bool
}

func (d *dotWriter) visit(node int) {
	if d.seen[node] {
		return
	}
	d.seen[node] = true
	operation := d.program.Operations[node]
	shape := cmp.Or(map[ir.Opcode]string{ir.Load: "box", ir.Const: "plain"}[operation.Op], "ellipse")
	fmt.Fprintf(d, "\tn%d [label=%q, shape=%s];\n", node, operation, shape)
	for i, operand := range operation.Inputs {
		d.visit(operand)
		order := ""
		if len(operation.Inputs) > 1 {
			order = fmt.Sprintf(" [label=%d]", i+1)
		}
		fmt.Fprintf(d, "\tn%d -> n%d%s;\n", operand, node, order)
	}
}
