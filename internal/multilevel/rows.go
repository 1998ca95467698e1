package multilevel

import (
	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// rows is a sparse matrix whose memory serves one build after another.
type rows struct {
	start, column []int32
	value         []float32
}

func (m *rows) count() int { return len(m.start) - 1 }

func (m *rows) row(i int32) (columns []int32, values []float32) {
	first, last := m.start[i], m.start[i+1]
	return m.column[first:last], m.value[first:last]
}

func (m *rows) matrix(name string, layout ir.Layout, to, from *ir.Space) *ir.Matrix {
	matrix := &ir.Matrix{Name: name, Rows: to, Cols: from, Layout: layout, Start: m.start, Column: m.column}
	if layout == ir.Weighted {
		matrix.Value = m.value
	}
	return matrix
}

// setGroups makes m the pattern with one entry in each row, at the row's group.
func (m *rows) setGroups(group []int32) {
	m.start, m.column = resize(m.start, len(group)+1), resize(m.column, len(group))
	for i, g := range group {
		m.start[i+1], m.column[i] = int32(i+1), g
	}
}

// setMembers makes m the pattern whose rows list each group's members.
func (m *rows) setMembers(group []int32, groups int) {
	start, column := resize(m.start, groups+2), resize(m.column, len(group))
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
	m.start, m.column = start[:groups+1], column
}

// setTransposed makes m the transpose of source, which has so many columns.
func (m *rows) setTransposed(source *rows, columns int) {
	m.start, m.column, m.value = resize(m.start, columns+2), resize(m.column, len(source.column)),
		resize(m.value, len(source.column))
	ir.Transpose(m.start, m.column, m.value, source.start, source.column, source.value)
	m.start = m.start[:columns+1]
}

// resize returns n elements of any value, in s's memory if it is large enough.
func resize[T any](s []T, n int) []T {
	if cap(s) >= n {
		return s[:n]
	}
	return pages.Make[T](n + n/8)[:n]
}
