package multilevel

import (
	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// rows is a sparse matrix whose memory serves one build after another.
type rows = ir.CSR

func matrixOf(m *rows, name string, layout ir.Layout, to, from *ir.Space) *ir.Matrix {
	matrix := &ir.Matrix{Name: name, Rows: to, Cols: from, Layout: layout, CSR: *m}
	if layout != ir.Weighted {
		matrix.Value = nil
	}
	return matrix
}

// setGroups makes m the pattern with one entry in each row, at the row's group.
func setGroups(m *rows, group []int32) {
	m.Start, m.Column = pages.Resize(m.Start, len(group)+1), pages.Resize(m.Column, len(group))
	for i, g := range group {
		m.Start[i+1], m.Column[i] = int32(i+1), g
	}
}

// setMembers makes m the pattern whose rows list each group's members.
func setMembers(m *rows, group []int32, groups int) {
	start, column := pages.Resize(m.Start, groups+2), pages.Resize(m.Column, len(group))
	clear(start)
	for _, g := range group {
		start[g+2]++
	}
	for g := range groups {
		start[g+2] += start[g+1]
	}
	for i, g := range group {
		column[start[g+1]] = int32(i)
		start[g+1]++
	}
	m.Start, m.Column = start[:groups+1], column
}
