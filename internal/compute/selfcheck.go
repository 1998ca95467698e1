package compute

import (
	"errors"
	"fmt"
	"math"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/ir"
)

const (
	// selfCheckSlices makes the vectors span several of a GPU's blocks and of the CPU's chunks; the other
	// space has a ragged end.
	selfCheckSlices = 130
	// selfCheckLevel is few enough rows for a GPU to walk, and selfCheckLongRow is enough entries for
	// every back end to split the row off.
	selfCheckLevel, selfCheckLongRow = 40, 300
)

// SelfCheckProgram returns a small program with every operation and layout in both precisions, long
// rows, small levels, and scans in every direction.
func SelfCheckProgram() *graphops.Program {
	p, grid, smooth := stencilCheck("self-check")
	ragged := &ir.Space{Name: "ragged", Size: grid.Size - 5}
	a := p.Apply(sampleRows(ir.Signed, ragged, grid), smooth)
	b := p.Apply(sampleRows(ir.Weighted, ragged, grid), smooth)
	growth := p.Exp(p.Clamp(a, p.Const(3)))
	mixed := p.Add(p.Mul(p.Sign(b), p.Sqrt(p.Abs(a))), p.Div(b, p.Add(growth, p.Const(1))))
	total, largest := p.Sum(growth), p.Largest(p.Sub(mixed, p.Const(100)))
	p.Assign(ir.As[graphops.Space](ragged).Variable("mixed"), p.Add(mixed, p.Log(total)))
	p.Assign(graphops.Scalars.Variable("largest"), largest)

	level := &ir.Space{Name: "level", Size: selfCheckLevel}
	small := p.Apply(sampleRows(ir.Weighted, level, grid), smooth)
	small = p.Apply(sampleRows(ir.Signed, level, level), small)
	wide := p.Apply(sampleRows(ir.Weighted, level, level), p.Widen(small))
	p.Assign(ir.As[graphops.Space](level).Variable64("small"), p.Exp(p.Mul(wide, p.Const(0x1p-20))))
	return p
}

// stencilCheck starts a program with all that a batch can run. Its products and float32 scans are
// exact, so that what is computed from them in float64 must agree to that precision.
func stencilCheck(name string) (p *graphops.Program, grid *ir.Space, smooth graphops.Expr) {
	grid = &ir.Space{Name: "grid", Size: selfCheckSlices * ir.SliceRows}
	space, data := ir.As[graphops.Space](grid), make([]float32, grid.Size)
	for i := range data {
		data[i] = float32(i*37%29-14) / 8
	}
	p = graphops.NewProgram(name)
	x := p.Mul(p.Load(space.Fixed("x", data)), p.Add(p.Load(selfCheckLane), p.Const(1)))
	smooth = p.Apply(sampleStencil(ir.Stencil, grid), x)
	smooth = p.Add(smooth, p.Apply(sampleStencil(ir.StencilDown, grid), x))
	smooth = p.Sub(smooth, p.Apply(sampleStencil(ir.StencilUp, grid), x))
	p.Assign(space.Variable("smooth"), smooth)
	p.Assign(graphops.Scalars.Variable("size"), p.Sum(p.Abs(smooth)))

	along := func(z, y, x int) graphops.Axis {
		return ir.As[graphops.Axis](&ir.Lines{Space: grid, Shape: [3]int{5, 13, 29}, Pitch: 32, Offset: [3]int{z, y, x}})
	}
	rise := p.Div(p.Sum(p.Sign(p.Abs(x))), p.Const(1024))
	swept := p.RunningMin(along(0, 0, -1), p.PrefixSum(along(0, 1, 0), smooth), rise)
	wide := p.Apply(sampleStencil(ir.Stencil, grid), p.Widen(swept))
	wide = p.Add(p.Div(p.Sqrt(p.Abs(wide)), p.Const(3)), p.Mul(p.Sign(wide), p.Min(p.Neg(wide), x)))
	wide = p.RunningMin(along(-1, 1, -2), p.PrefixSum(along(0, 0, 1), wide), p.Widen(rise))
	wide = p.Sub(p.Apply(sampleStencil(ir.Stencil, grid), wide), p.Max(wide, x))
	p.Assign(space.Variable64("wide"), wide)
	p.Assign(space.Variable("narrowed"), wide)
	p.Assign(graphops.Scalars.Variable64("sum"), p.Sum(p.Abs(wide)))
	p.Assign(graphops.Scalars.Variable64("peak"), p.Largest(wide))
	return p, grid, smooth
}

// selfCheckLane tells the lanes of a batch apart.
var selfCheckLane = graphops.Scalars.Variable("lane")

// BatchCheckProgram returns the part of SelfCheckProgram that a batch can run.
func BatchCheckProgram() *graphops.Program {
	p, _, _ := stencilCheck("self-check-batch")
	return p
}

func sampleRows(layout ir.Layout, rows, cols *ir.Space) graphops.Matrix {
	m := &ir.Matrix{Name: layout.String(), Rows: rows, Cols: cols, Layout: layout, CSR: ir.CSR{Start: []int32{0}}}
	for row := range rows.Size {
		length := row % 5
		if row%1000 == 7 {
			length = selfCheckLongRow
		}
		for k := range length {
			column := int32((row*11 + k*23) % cols.Size)
			if layout == ir.Weighted {
				m.Value = append(m.Value, float32(k%5)-1.5)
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
	return agree(&Session{Device: device}, trusted, SelfCheckProgram())
}

// CheckBatch is SelfCheck for a batch's session. Neighbouring lanes get different problems.
func CheckBatch(batch *Session, trusted backend.Device) error {
	return agree(batch, trusted, BatchCheckProgram())
}

func agree(s *Session, trusted backend.Device, program *graphops.Program) error {
	const problems = 3
	lanes := make([]float64, max(1, s.Lanes))
	for lane := range lanes {
		lanes[lane] = float64(lane % problems)
	}
	got := results(s, program, lanes)
	for problem := range min(problems, len(lanes)) {
		reference := &Session{Device: trusted}
		want := results(reference, program, lanes[problem:][:1])
		if err := errors.Join(s.Err(), reference.Err()); err != nil {
			return err
		}
		for r, a := range ir.Of(program).Assignments {
			tolerance := 1e-4
			if a.Variable.Wide {
				tolerance = 1e-10
			}
			for i, x := range want[r] {
				for lane := problem; lane < len(lanes); lane += problems {
					if y := got[r][i*len(lanes)+lane]; !(math.Abs(y-x) <= tolerance*(1+math.Abs(x))) {
						return fmt.Errorf("%s computes %v where %s computes %v", s.Device.Name(), y, trusted.Name(), x)
					}
				}
			}
		}
	}
	return nil
}

func results(s *Session, program *graphops.Program, lanes []float64) (all [][]float64) {
	compiled := s.Compile(program)
	s.Store(selfCheckLane, lanes)
	s.Run(compiled, 1)
	s.Release(compiled)
	for _, a := range ir.Of(program).Assignments {
		v := ir.As[graphops.Variable](a.Variable)
		all = append(all, s.Load(v))
		s.Free(v)
	}
	return all
}
