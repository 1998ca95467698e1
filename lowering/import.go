package lowering

import (
	"slices"

	"gorgonia.org/gorgonia"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// importGraph reads the gorgonia nodes that the assignments depend on, in the
// order they were written, and so drops dead code.
func importGraph(u *unit) {
	written := map[*gorgonia.Node]int{}
	for i, node := range u.graph.Nodes {
		written[node] = i
	}
	u.values = make([]*value, len(u.graph.Nodes))
	var visit func(i int) *value
	visit = func(i int) *value {
		if u.values[i] != nil {
			return u.values[i]
		}
		o := u.program.Operations[i]
		v := &value{instr: o.Instr, space: o.Space, wide: o.Wide, matrix: o.Matrix, lines: o.Lines}
		if o.Op == ir.Load {
			v.homes = []*ir.Variable{o.Variable}
		}
		for _, child := range u.graph.Operands(u.graph.Nodes[i]) {
			operand := visit(u.beforeWidening(written[child], o))
			v.operands, operand.users = append(v.operands, operand), append(operand.users, v)
		}
		u.values[i] = v
		return v
	}
	for _, a := range u.program.Assignments {
		v := visit(a.Value)
		v.assigned = append(v.assigned, a.Variable)
	}
	u.values = slices.DeleteFunc(u.values, func(v *value) bool { return v == nil })
}

// beforeWidening returns what an operand was widened from, if its user is float64, or else the operand.
// A float64 kernel widens whatever it reads, so no copy need be stored.
func (u *unit) beforeWidening(operand int, user ir.Operation) int {
	o := u.program.Operations[operand]
	if user.Wide && o.Wide && o.Op == ir.Map && o.Function == ir.Copy &&
		u.program.Operations[o.Inputs[0]].Space == o.Space {
		return o.Inputs[0]
	}
	return operand
}
