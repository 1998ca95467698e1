package grid

import "github.com/tsgpu/tsgpu/internal/ir"

// Pooled returns a stencil on a space made of copies of the box. It takes the copies in groups of
// so many, of which the last may be short, and gives each copy the sum of its group.
func (b Box) Pooled(space *ir.Space, group int) *ir.Matrix {
	size := b.Space.Size
	m := &ir.Matrix{Name: "G", Rows: space, Cols: space, Layout: ir.Stencil, Terms: make([]ir.Term, group)}
	for i := range m.Terms {
		m.Terms[i].Offset = int32(i * size)
		for lane := range ir.SliceRows {
			m.Terms[i].Coefficient[lane] = 1
		}
	}
	m.Slices = make([]ir.Slice, 0, space.Size/ir.SliceRows)
	for copies, i := space.Size/size, 0; i < copies; i++ {
		first := i - i%group
		for row := 0; row < size; row += ir.SliceRows {
			m.Slices = append(m.Slices, ir.Slice{Base: int32(first*size + row), Last: int32(min(group, copies-first))})
		}
	}
	return m
}
