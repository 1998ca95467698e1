package graphops

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gorgonia.org/tensor"

	"github.com/tsgpu/tsgpu/internal/ir"
)

type matrixHandle = ir.Handle[ir.Matrix]

// Matrix is a sparse operator from one space to another. Each device lays it out in its own way.
type Matrix struct{ matrixHandle }

// NewMatrix copies a sparse tensor of float32 or float64, stored by rows or by columns, into
// an operator from vectors on cols to vectors on rows. Repeated entries add up.
func NewMatrix(name string, rows, cols Space, entries *tensor.CS) (Matrix, error) {
	m, err := compress(name, ir.Of(rows), ir.Of(cols), entries)
	if err != nil {
		return Matrix{}, fmt.Errorf("NewMatrix %s: %w", name, err)
	}
	return ir.As[Matrix](m), nil
}

// Apply returns the product of m and x.
func (p *Program) Apply(m Matrix, x Expr) Expr { return p.product("Apply", ir.Of(m), x) }

func compress(name string, rows, cols *ir.Space, entries *tensor.CS) (*ir.Matrix, error) {
	if rows == nil || cols == nil || entries == nil || rows == ir.Scalars || cols == ir.Scalars {
		return nil, errors.New("it needs two spaces other than Scalars, and a tensor")
	}
	if shape := entries.Shape(); len(shape) != 2 || shape[0] != rows.Size || shape[1] != cols.Size {
		return nil, fmt.Errorf("the tensor has shape %v, but %s × %s is (%d, %d)",
			shape, rows.Name, cols.Name, rows.Size, cols.Size)
	}
	m, byColumns := &ir.Matrix{Name: name, Rows: rows, Cols: cols}, entries.DataOrder().IsColMajor()
	if byColumns {
		m.Rows, m.Cols = cols, rows
	}
	switch entries.Dtype() {
	case tensor.Float32:
		m.Value = slices.Clone(entries.Float32s())
	case tensor.Float64:
		for _, x := range entries.Float64s() {
			m.Value = append(m.Value, float32(x))
		}
	default:
		return nil, fmt.Errorf("the tensor holds %v, not float32 or float64", entries.Dtype())
	}
	start, index := entries.Indptr(), entries.Indices()
	outside := func(i int) bool { return i < 0 || i >= m.Cols.Size }
	if len(start) != m.Rows.Size+1 || start[0] != 0 || !slices.IsSorted(start) || start[m.Rows.Size] != len(index) ||
		len(index) != len(m.Value) || slices.ContainsFunc(index, outside) {
		return nil, errors.New("the tensor's indices do not fit its shape and its values")
	}
	if max(len(index), rows.Size, cols.Size) > math.MaxInt32/2 {
		return nil, errors.New("the tensor is too large for 32-bit indices")
	}
	m.Start, m.Column = narrowIndices(start), narrowIndices(index)
	if byColumns {
		m = m.Transposed(name)
	}
	return m, nil
}

func narrowIndices(indices []int) []int32 {
	narrowed := make([]int32, len(indices))
	for i, index := range indices {
		narrowed[i] = int32(index)
	}
	return narrowed
}
