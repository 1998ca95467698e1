// Package compute is how the solvers use a device: a session that drives one, and a self-check.
package compute

import (
	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/lowering"
)

// Session drives a device and keeps the first error, after which it does nothing,
// so that a booster checks once per epoch and not after every call.
type Session struct {
	Device backend.Device
	err    error
	scalar [1]float32
}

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

// Set sets a scalar.
func (s *Session) Set(v graphops.Variable, value float64) {
	s.scalar[0] = float32(value)
	s.Write(v, s.scalar[:])
}

// Get returns a scalar.
func (s *Session) Get(v graphops.Variable) float64 {
	s.Read(v, s.scalar[:])
	return float64(s.scalar[0])
}
