package ir

import "github.com/tsgpu/tsgpu/internal/base/sparse"

// Layout is the way a matrix is stored. It is part of a kernel's identity.
type Layout uint8

// The layouts. In the stencil ones, lane l of a slice reads the input at a common
// offset plus l, 2l or ⌊l/2⌋: a same-size, a restricting and a prolonging operator.
const (
	Weighted Layout = iota // compressed rows with a value for each entry
	Signed                 // compressed rows of ±1, the sign in the column's top bit
	Stencil
	StencilDown
	StencilUp
)

// Negative marks a column of a Signed matrix whose entry is −1.
const Negative = sparse.Negative

// SliceRows is the number of consecutive rows that share a stencil pattern.
const SliceRows = 16

// Guard is how far outside its input a stencil may reach, with coefficient 0.
// Devices keep that many zeros on both sides of every vector.
const Guard = 2 * SliceRows

func (l Layout) String() string {
	return [...]string{"weighted", "signed", "stencil", "stencil-down", "stencil-up"}[l]
}

// IsStencil reports whether the layout is one of the three with no column indices.
func (l Layout) IsStencil() bool { return l >= Stencil }

// Reach returns how far past a term's offset the given lane of a stencil reads.
func (l Layout) Reach(lane int) int {
	switch l {
	case StencilDown:
		return 2 * lane
	case StencilUp:
		return lane / 2
	}
	return lane
}

// CSR is compressed rows in the devices' precision.
type CSR = sparse.CSR[float32]

// Matrix is a sparse operator from one space to another. Each device lays it out
// in its own way at compile time; it must not change while a compiled program uses it.
type Matrix struct {
	Name       string
	Rows, Cols *Space
	Layout     Layout

	CSR // of a Weighted or Signed matrix

	// A stencil has a Slice for every SliceRows rows; Rows.Size is a multiple of that.
	Slices []Slice
	Terms  []Term
}

// Slice says that its row l is the sum over Terms[First:Last] of
// Coefficient[l] · x[Base + Offset + Layout.Reach(l)].
type Slice struct{ Base, First, Last int32 }

// Term is one shifted, scaled copy of a stencil's input. Slices share terms.
type Term struct {
	Offset      int32
	Coefficient [SliceRows]float32
}

// Entries calls visit for each entry of a row.
func (m *Matrix) Entries(row int, visit func(column int, value float32)) {
	if m.Layout.IsStencil() {
		slice, lane := m.Slices[row/SliceRows], row%SliceRows
		for t := slice.First; t < slice.Last; t++ {
			if term := &m.Terms[t]; term.Coefficient[lane] != 0 {
				visit(int(slice.Base+term.Offset)+m.Layout.Reach(lane), term.Coefficient[lane])
			}
		}
		return
	}
	for k := m.Start[row]; k < m.Start[row+1]; k++ {
		switch column := m.Column[k]; {
		case m.Layout == Weighted:
			visit(int(column), m.Value[k])
		case column < 0:
			visit(int(column&^Negative), -1)
		default:
			visit(int(column), 1)
		}
	}
}

// Transposed returns the transpose of a Weighted or Signed matrix.
func (m *Matrix) Transposed(name string) *Matrix {
	t := &Matrix{Name: name, Rows: m.Cols, Cols: m.Rows, Layout: m.Layout}
	t.SetTransposed(&m.CSR, m.Cols.Size)
	return t
}
