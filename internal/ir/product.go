package ir

import (
	"math"
)

// RowProduct returns the function that multiplies one row of a matrix by a guarded buffer.
func RowProduct(layout Layout) func(m *Matrix, row int, x []float32) float32 {
	switch layout {
	case Weighted:
		return WeightedRow
	case Signed:
		return SignedRow
	}
	return StencilRow
}

// WeightedRow is one row of a product with a Weighted matrix.
func WeightedRow(m *Matrix, row int, x []float32) (sum float32) {
	for k := m.Start[row]; k < m.Start[row+1]; k++ {
		sum += m.Value[k] * x[Guard+m.Column[k]]
	}
	return sum
}

// SignedRow is one row of a product with a Signed matrix.
func SignedRow(m *Matrix, row int, x []float32) (sum float32) {
	for _, column := range m.Column[m.Start[row]:m.Start[row+1]] {
		sum += math.Float32frombits(math.Float32bits(x[Guard+column&^Negative]) ^ uint32(column&Negative))
	}
	return sum
}

// StencilRow is one row of a product with a stencil of any layout.
func StencilRow(m *Matrix, row int, x []float32) (sum float32) {
	slice, lane := m.Slices[uint(row)/SliceRows], uint(row)%SliceRows
	base, terms := Guard+int(slice.Base)+m.Layout.Reach(int(lane)), m.Terms[slice.First:slice.Last]
	for t := range terms {
		sum += terms[t].Coefficient[lane] * x[base+int(terms[t].Offset)]
	}
	return sum
}
