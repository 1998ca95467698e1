// Package cpu runs programs on the host: generated SIMD code for the kernels that tsgpu
// ships, and a vectorised block interpreter for any other.
package cpu

//go:generate go run ./internal/gen internal/kernels

import (
	"slices"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/backend/cpu/internal/kernels"
	"github.com/tsgpu/tsgpu/backend/internal/residency"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/ir"
)

type device struct {
	set     instructionSet
	workers *pool
	memory  memory
	gather  func() bool // decides kernels.Matrix.Gather; nil means no

	variables map[*ir.Variable][]float32
	borrowed  residency.Table[*ir.Variable, []float32] // fixed variables and temporaries
	matrices  residency.Table[*ir.Matrix, *sliced]
}

func newDevice(set instructionSet, threads int) *device {
	return &device{set: set, workers: newPool(threads), variables: map[*ir.Variable][]float32{}}
}

func (d *device) Name() string { return d.set.name }

func (d *device) Close() error {
	d.workers.close()
	return nil
}

func (d *device) Write(v graphops.Variable, data []float32) error {
	err := ir.Of(v).CheckTransfer("Write", len(data))
	if err == nil {
		copy(d.variable(ir.Of(v))[ir.Guard:], data)
	}
	return err
}

func (d *device) Read(v graphops.Variable, data []float32) error {
	err := ir.Of(v).CheckTransfer("Read", len(data))
	if err == nil {
		copy(data, d.variable(ir.Of(v))[ir.Guard:])
	}
	return err
}

func (d *device) variable(v *ir.Variable) []float32 {
	if d.variables[v] == nil {
		d.variables[v] = d.memory.vector(v.Space.Size)
	}
	return d.variables[v]
}

func (d *device) Compile(lowered backend.Plan) (backend.Program, error) {
	plan := ir.Of(lowered)
	if plan == nil {
		return nil, ir.ErrNoPlan
	}
	p := &program{device: d}
	for _, source := range plan.Launches {
		l := d.newLaunch(source.Kernel, source.Space.Size)
		for _, v := range source.Buffers {
			l.args.Buffers = append(l.args.Buffers, p.buffer(v, v.Fixed != nil || slices.Contains(plan.Temporaries, v)))
		}
		for _, in := range source.Kernel.Code {
			if in.Op == ir.Product {
				p.bindMatrix(l, source.Matrices[in.Matrix], l.args.Buffers[in.Buffer])
			}
		}
		p.launches = append(p.launches, l)
	}
	for _, l := range p.launches {
		l.divide()
	}
	return p, nil
}

type program struct {
	device   *device
	launches []*launch
	borrowed []*ir.Variable
	matrices []*ir.Matrix
}

func (p *program) buffer(v *ir.Variable, borrowed bool) []float32 {
	if !borrowed {
		return p.device.variable(v)
	}
	p.borrowed = append(p.borrowed, v)
	buffer, _ := p.device.borrowed.Acquire(v, func() ([]float32, error) {
		buffer := p.device.memory.vector(v.Space.Size)
		copy(buffer[ir.Guard:], v.Fixed)
		return buffer, nil
	})
	return buffer
}

// bindMatrix gives l its next matrix. Long rows get a launch of their own before l.
func (p *program) bindMatrix(l *launch, m *ir.Matrix, input []float32) {
	l.work += len(m.Column) + len(m.Slices)*ir.SliceRows
	if l.lanes == 1 {
		l.args.Matrices = append(l.args.Matrices, kernels.Matrix{Source: m})
		return
	}
	p.matrices = append(p.matrices, m)
	layout, _ := p.device.matrices.Acquire(m, func() (*sliced, error) { return p.device.layOut(m), nil })
	bound := layout.Matrix
	if layout.tails != nil {
		bound.Seeds = make([]float32, len(bound.Seeds))
		p.launches = append(p.launches, p.device.tailLaunch(layout.tails, input, bound.Seeds))
	}
	l.args.Matrices = append(l.args.Matrices, bound)
}

func (p *program) Run(times int) error {
	for range times {
		for _, l := range p.launches {
			l.run(p.device.workers)
		}
	}
	return nil
}

func (p *program) Close() error {
	for _, v := range p.borrowed {
		if buffer, unused := p.device.borrowed.Release(v); unused {
			p.device.memory.free(buffer)
		}
	}
	for _, m := range p.matrices {
		if layout, unused := p.device.matrices.Release(m); unused {
			layout.free(&p.device.memory)
		}
	}
	*p = program{device: p.device}
	return nil
}
