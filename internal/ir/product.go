package ir

import (
	"math"
)

// RowProduct returns the function that multiplies one row of a matrix by a guarded buffer, summing in S.
func RowProduct[S, X Float](layout Layout) func(m *Matrix, row int, x []X) S {
	switch layout {
	case Weighted:
		return WeightedRow[S, X]
	case Signed:
		return SignedRow[S, X]
	}
	return StencilRow[S, X]
}

// WeightedRow is one row of a product with a Weighted matrix.
func WeightedRow[S, X Float](m *Matrix, row int, x []X) (sum S) {
	for k := m.Start[row]; k < m.Start[row+1]; k++ {
		sum += S(m.Value[k]) * S(x[Guard+m.Column[k]])
	}
	return sum
}

// SignedRow is one row of a product with a Signed matrix.
func SignedRow[S, X Float](m *Matrix, row int, x []X) (sum S) {
	const one = 0x3f800000
	for _, column := range m.Column[m.Start[row]:m.Start[row+1]] {
		sum += S(math.Float32frombits(one|uint32(column&Negative))) * S(x[Guard+column&^Negative])
	}
	return sum
}

// StencilRow is one row of a product with a stencil of any layout.
func StencilRow[S, X Float](m *Matrix, row int, x []X) (sum S) {
	slice, lane := m.Slices[uint(row)/SliceRows], uint(row)%SliceRows
	base, terms := Guard+int(slice.Base)+m.Layout.Reach(int(lane)), m.Terms[slice.First:slice.Last]
	for t := range terms {
		sum += S(terms[t].Coefficient[lane]) * S(x[base+int(terms[t].Offset)])
	}
	return sum
}
