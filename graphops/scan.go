package graphops

import (
	"errors"
	"fmt"

	"github.com/tsgpu/tsgpu/internal/ir"
)

type linesHandle = ir.Handle[ir.Lines]

// Axis is a direction through a space whose elements form a box. A scan runs along every line
// of the box in that direction.
type Axis struct{ linesHandle }

// NewAxis takes a space for a row-major box of one to three axes, and returns the rising
// direction of one of them, counted from 0.
func NewAxis(space Space, shape []int, axis int) (Axis, error) {
	if ir.Of(space) == nil || space == Scalars || len(shape) > 3 || axis < 0 || axis >= len(shape) {
		return Axis{}, errors.New("NewAxis: it needs a space other than Scalars, and one of one to three axes")
	}
	lines, left := &ir.Lines{Space: ir.Of(space), Shape: [3]int{1, 1, 1}}, space.Size()
	for _, extent := range shape {
		if extent < 1 || left%extent != 0 {
			left = 0
			break
		}
		left /= extent
	}
	if left != 1 {
		return Axis{}, fmt.Errorf("NewAxis: %s has %d elements, which is no box of %v", lines.Space.Name, space.Size(), shape)
	}
	copy(lines.Shape[3-len(shape):], shape)
	lines.Pitch, lines.Offset[3-len(shape)+axis] = lines.Shape[2], 1
	return ir.As[Axis](lines), nil
}

// Reversed returns the opposite direction.
func (a Axis) Reversed() Axis {
	if ir.Of(a) == nil {
		return a
	}
	return ir.As[Axis](ir.Of(a).Reversed())
}

// PrefixSum returns y with yᵢ = xᵢ + yᵢ₋₁ along each line. The terms are added in that order.
func (p *Program) PrefixSum(along Axis, x Expr) Expr { return p.scan("PrefixSum", ir.Add, along, x) }

// RunningMin returns y with yᵢ = min(xᵢ, yᵢ₋₁ + riseᵢ) along each line. rise may be a scalar; with 0
// this is the least element so far.
func (p *Program) RunningMin(along Axis, x, rise Expr) Expr {
	return p.scan("RunningMin", ir.Min, along, x, rise)
}

func (p *Program) scan(name string, f ir.Function, along Axis, operands ...Expr) Expr {
	lines := ir.Of(along)
	if lines == nil {
		return p.fail(name, "the axis is a zero value")
	}
	for i, x := range operands {
		if !p.owns(name, x) || (i == 0 || x.space != ir.Scalars) && !p.expect(name, x, lines.Space) {
			return Expr{}
		}
	}
	return p.record(ir.Operation{Instr: ir.Instr{Op: ir.Scan, Function: f}, Space: lines.Space, Lines: lines}, operands...)
}
