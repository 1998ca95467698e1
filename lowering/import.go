package lowering

import (
	"cmp"
	"slices"

	"gorgonia.org/gorgonia"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// importGraph reads the gorgonia nodes that the assignments depend on, in the
// order they were written, and so drops dead code.
func importGraph(u *unit) {
	imported := map[*gorgonia.Node]*value{}
	written := map[*value]int64{}
	var visit func(node *gorgonia.Node) *value
	visit = func(node *gorgonia.Node) *value {
		if v, ok := imported[node]; ok {
			return v
		}
		operation := u.program.Operations[node]
		v := &value{instr: operation.Instr, space: operation.Space, matrix: operation.Matrix}
		if operation.Op == ir.Load {
			v.homes = []*ir.Variable{operation.Variable}
		}
		for _, child := range u.program.Operands(node) {
			operand := visit(child)
			v.operands, operand.users = append(v.operands, operand), append(operand.users, v)
		}
		imported[node], written[v] = v, node.ID()
		u.values = append(u.values, v)
		return v
	}
	for _, a := range u.program.Assignments {
		v := visit(a.Node)
		v.assigned = append(v.assigned, a.Variable)
	}
	slices.SortFunc(u.values, func(a, b *value) int { return cmp.Compare(written[a], written[b]) })
}
