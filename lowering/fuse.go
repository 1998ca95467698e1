package lowering

import (
	"slices"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// fuse sorts the values into kernels. A vector value joins the latest vector kernel
// if that loops over the same space in the same precision, and need not finish first. A scalar value
// goes as early as it can, so that it does not cut a vector kernel in two.
func fuse(u *unit) {
	for _, v := range u.values {
		if v.isInput() {
			continue
		}
		earliest := earliestPosition(v)
		if v.rows() == ir.Scalars {
			u.joinOrInsert(v, earliest)
			continue
		}
		last := len(u.groups) - 1
		for last >= earliest && u.groups[last].space == ir.Scalars {
			last--
		}
		if last < earliest || u.groups[last].loop != v.loop() {
			last = len(u.groups)
		}
		u.joinOrInsert(v, last)
	}
}

func earliestPosition(v *value) int {
	earliest := 0
	for _, operand := range v.operands {
		switch {
		case operand.isInput():
		case v.readsAcrossRows(operand) || operand.isNarrowed() || operand.group.loop != v.loop():
			earliest = max(earliest, operand.group.position+1)
		default:
			earliest = max(earliest, operand.group.position)
		}
	}
	return earliest
}

// joinOrInsert puts v in the kernel at the position, or in a new one there if
// that is another kind of loop.
func (u *unit) joinOrInsert(v *value, position int) {
	if position == len(u.groups) || u.groups[position].loop != v.loop() {
		u.groups = slices.Insert(u.groups, position, &group{loop: v.loop()})
		for i, g := range u.groups {
			g.position = i
		}
	}
	v.group = u.groups[position]
	v.group.values = append(v.group.values, v)
}
