package lowering

import (
	"slices"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// placeAssignments writes each assigned value straight into its variable. Where
// the old value is still needed, it adds a copy after the last kernel instead.
func placeAssignments(u *unit) {
	old := map[*ir.Variable]*value{}
	for _, v := range u.values {
		if v.instr.Op == ir.Load {
			old[v.homes[0]] = v
		}
	}
	firstCopy := len(u.groups)
	for _, v := range u.values {
		for _, variable := range v.assigned {
			if !stillNeeded(old[variable], v) {
				v.homes = append(v.homes, variable)
				continue
			}
			late := &value{
				instr: ir.Instr{Op: ir.Map, Function: ir.Copy}, space: v.space, wide: v.wide,
				operands: []*value{v}, homes: []*ir.Variable{variable},
			}
			v.users = append(v.users, late)
			position := firstCopy
			for position < len(u.groups) && u.groups[position].loop != late.loop() {
				position++
			}
			u.joinOrInsert(late, position)
		}
	}
}

// stillNeeded reports whether anything may read old after replacement is written.
func stillNeeded(old, replacement *value) bool {
	return old != nil && slices.ContainsFunc(old.users, func(user *value) bool {
		if user.group == replacement.group {
			return user.readsAcrossRows(old)
		}
		return user.group.position > replacement.group.position
	})
}

// planBuffers gives a temporary to each value that another kernel reads and that
// no variable holds. A temporary is used again once its last reader has run.
func planBuffers(u *unit) {
	busyUntil := map[*ir.Variable]int{}
	for _, g := range u.groups {
		for _, v := range g.values {
			lastUse := g.position
			for _, user := range v.users {
				lastUse = max(lastUse, user.group.position)
			}
			if len(v.homes) > 0 || lastUse == g.position {
				continue
			}
			free := slices.IndexFunc(u.plan.Temporaries, func(t *ir.Variable) bool {
				return t.Space == v.space && t.Wide == v.wide && busyUntil[t] < g.position
			})
			if free < 0 {
				free = len(u.plan.Temporaries)
				u.plan.Temporaries = append(u.plan.Temporaries, &ir.Variable{Space: v.space, Wide: v.wide})
			}
			v.homes = append(v.homes, u.plan.Temporaries[free])
			busyUntil[v.homes[0]] = lastUse
		}
	}
}
