// Package compute is how the solvers use a device: a session that drives one, and a self-check.
package compute

import (
	"fmt"
	"slices"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/lowering"
)

// Session drives a device and keeps the first error, after which it does nothing,
// so that a booster checks once per epoch and not after every call.
type Session struct {
	Device backend.Device
	// Lanes is the number of problems that a batched device runs side by side; 0 stands for 1.
	Lanes int

	err error
}

// On returns a session on a device.
func On(device backend.Device) *Session { return &Session{Device: device} }

// Err returns the first error.
func (s *Session) Err() error { return s.err }

// Compile lowers and readies a program. After an error it returns nil.
func (s *Session) Compile(program *graphops.Program) (compiled backend.Program) {
	var plan backend.Plan
	if s.err == nil {
		plan, s.err = lowering.Lower(program)
	}
	if s.err == nil {
		compiled, s.err = s.Device.Compile(plan)
	}
	return compiled
}

// Run runs a program so many times.
func (s *Session) Run(program backend.Program, times int) {
	if s.err == nil {
		s.err = program.Run(times)
	}
}

// Release closes a program, which may be nil.
func (s *Session) Release(program backend.Program) {
	if s.err == nil && program != nil {
		s.err = program.Close()
	}
}

// Write sets a variable.
func (s *Session) Write(v graphops.Variable, data []float32) {
	if s.err == nil {
		s.err = s.Device.Write(v, data)
	}
}

// Read copies a variable into data.
func (s *Session) Read(v graphops.Variable, data []float32) {
	if s.err == nil {
		s.err = s.Device.Read(v, data)
	}
}

// Write64 sets a variable of float64.
func (s *Session) Write64(v graphops.Variable, data []float64) {
	if s.err == nil {
		s.err = s.Device.Write64(v, data)
	}
}

// Read64 copies a variable of float64 into data.
func (s *Session) Read64(v graphops.Variable, data []float64) {
	if s.err == nil {
		s.err = s.Device.Read64(v, data)
	}
}

// Free gives back the memory of variables that no open program uses.
func (s *Session) Free(variables ...graphops.Variable) {
	for _, v := range variables {
		if s.err == nil {
			s.err = s.Device.Free(v)
		}
	}
}

// Set sets a scalar, in every lane.
func (s *Session) Set(v graphops.Variable, value float64) {
	s.Store(v, slices.Repeat([]float64{value}, max(1, s.Lanes)))
}

// Get returns a scalar, of the first lane.
func (s *Session) Get(v graphops.Variable) float64 { return s.Load(v)[0] }

// Store sets a variable of either precision. In a batch, the lanes of each element are neighbours.
func (s *Session) Store(v graphops.Variable, data []float64) {
	if ir.Of(v).Wide {
		s.Write64(v, data)
	} else {
		s.Write(v, ir.Converted[float32](data))
	}
}

// Load returns a copy of a variable of either precision.
func (s *Session) Load(v graphops.Variable) []float64 {
	size := v.Space().Size() * max(1, s.Lanes)
	if ir.Of(v).Wide {
		data := make([]float64, size)
		s.Read64(v, data)
		return data
	}
	data := make([]float32, size)
	s.Read(v, data)
	return ir.Converted[float64](data)
}

// Batch returns a session on a new device of the same kind, which runs each program on several
// problems side by side: about so many, if the device has the choice. The caller closes that device.
func Batch(device backend.Device, problems int) (*Session, error) {
	batcher, can := device.(interface {
		Batch(problems int) (batched backend.Device, lanes int, err error)
	})
	if !can {
		return nil, fmt.Errorf("%s cannot run a batch", device.Name())
	}
	batched, lanes, err := batcher.Batch(problems)
	return &Session{Device: batched, Lanes: lanes}, err
}
