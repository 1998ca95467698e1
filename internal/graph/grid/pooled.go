package grid

import "github.com/tsgpu/tsgpu/internal/ir"

// Pooled returns a stencil on a space made of copies of the box. It takes the copies in groups of so
// many, and gives each the sum of its group. A last copy that is left over is only multiplied by rest.
func (b Box) Pooled(space *ir.Space, group int, rest float64) *ir.Matrix {
	size := b.Space.Size
	m := &ir.Matrix{Name: "G", Rows: space, Cols: space, Layout: ir.Stencil, Terms: make([]ir.Term, group+1)}
	for lane := range ir.SliceRows {
		for i := range group {
			m.Terms[i].Offset, m.Terms[i].Coefficient[lane] = int32(i*size), 1
		}
		m.Terms[group].Coefficient[lane] = float32(rest)
	}
	m.Slices = make([]ir.Slice, 0, space.Size/ir.SliceRows)
	for copies, i := space.Size/size, 0; i < copies; i++ {
		first, slice := i-i%group, ir.Slice{Last: int32(group)}
		if first+group > copies {
			slice = ir.Slice{First: int32(group), Last: int32(group + 1)}
		}
		for row := 0; row < size; row += ir.SliceRows {
			slice.Base = int32(first*size + row)
			m.Slices = append(m.Slices, slice)
		}
	}
	return m
}
