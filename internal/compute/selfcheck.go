package compute

import (
	"errors"
	"fmt"
	"math"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// selfCheckSlices makes the vectors span several of a GPU's blocks and of the CPU's chunks; the other
// space has a ragged end.
const selfCheckSlices = 130

// SelfCheckProgram returns a small program that uses every operation and layout.
func SelfCheckProgram() *graphops.Program {
	grid := &ir.Space{Name: "grid", Size: selfCheckSlices * ir.SliceRows}
	ragged := &ir.Space{Name: "ragged", Size: grid.Size - 5}
	data := make([]float32, grid.Size)
	for i := range data {
		data[i] = float32(i*37%29-14) / 8
	}
	p := graphops.NewProgram("self-check")
	x := p.Load(ir.As[graphops.Space](grid).Fixed("x", data))
	smooth := p.Apply(sampleStencil(ir.Stencil, grid), x)
	smooth = p.Add(smooth, p.Apply(sampleStencil(ir.StencilDown, grid), x))
	smooth = p.Sub(smooth, p.Apply(sampleStencil(ir.StencilUp, grid), x))
	p.Assign(ir.As[graphops.Space](grid).Variable("smooth"), smooth)

	a := p.Apply(sampleRows(ir.Signed, ragged, grid), smooth)
	b := p.Apply(sampleRows(ir.Weighted, ragged, grid), x)
	growth := p.Exp(p.Clamp(a, p.Const(3)))
	mixed := p.Add(p.Mul(p.Sign(b), p.Sqrt(p.Abs(a))), p.Div(b, p.Add(growth, p.Const(1))))
	total, largest := p.Sum(growth), p.Largest(p.Sub(mixed, p.Const(100)))
	p.Assign(ir.As[graphops.Space](ragged).Variable("mixed"), p.Add(mixed, p.Log(total)))
	p.Assign(graphops.Scalars.Variable("largest"), largest)
	return p
}

func sampleRows(layout ir.Layout, rows, cols *ir.Space) graphops.Matrix {
	m := &ir.Matrix{Name: layout.String(), Rows: rows, Cols: cols, Layout: layout, Start: []int32{0}}
	for row := range rows.Size {
		for k := range row % 5 {
			column := int32((row*11 + k*23) % cols.Size)
			if layout == ir.Weighted {
				m.Value = append(m.Value, float32(k)-1.5)
			} else if k%2 == 1 {
				column |= ir.Negative
			}
			m.Column = append(m.Column, column)
		}
		m.Start = append(m.Start, int32(len(m.Column)))
	}
	return ir.As[graphops.Matrix](m)
}

func sampleStencil(layout ir.Layout, grid *ir.Space) graphops.Matrix {
	m := &ir.Matrix{Name: layout.String(), Rows: grid, Cols: grid, Layout: layout, Terms: make([]ir.Term, 2)}
	for t := range m.Terms {
		m.Terms[t].Offset = int32(7 * t)
		for lane := range ir.SliceRows {
			m.Terms[t].Coefficient[lane] = float32(lane-8*t) / 16
		}
	}
	for slice := range int32(selfCheckSlices) {
		m.Slices = append(m.Slices, ir.Slice{Base: 9 * slice, Last: 2})
	}
	return ir.As[graphops.Matrix](m)
}

// SelfCheck runs SelfCheckProgram on a device and on a trusted one, and returns
// an error if they fail or disagree.
func SelfCheck(device, trusted backend.Device) error {
	program := SelfCheckProgram()
	got, err := results(device, program)
	want, trustedErr := results(trusted, program)
	if err := errors.Join(err, trustedErr); err != nil {
		return err
	}
	for i, x := range want {
		if !(math.Abs(float64(got[i]-x)) <= 1e-4*(1+math.Abs(float64(x)))) {
			return fmt.Errorf("%s computes %v where %s computes %v", device.Name(), got[i], trusted.Name(), x)
		}
	}
	return nil
}

func results(device backend.Device, program *graphops.Program) ([]float32, error) {
	s := Session{Device: device}
	compiled := s.Compile(program)
	s.Run(compiled, 1)
	var all []float32
	for _, a := range ir.Of(program).Assignments {
		data := make([]float32, a.Variable.Space.Size)
		s.Read(ir.As[graphops.Variable](a.Variable), data)
		all = append(all, data...)
	}
	s.Release(compiled)
	return all, s.Err()
}
