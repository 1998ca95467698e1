// Package cudatest gives tests a stand-in for NVIDIA's driver, which runs the
// generated CUDA C on the CPU. Once it is loaded, the loader hands it to whatever
// opens libcuda.so.1, so the code under test has no hook for it.
//
// A process has one stand-in: tests that use it must not be parallel.
package cudatest

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudac"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/dynlib"
	"github.com/tsgpu/tsgpu/internal/catalog"
)

// RealVariable is the environment variable that, if set, runs the tests on the installed driver.
const RealVariable = "TSGPU_TEST_GPU"

// Real reports whether the tests are to use the installed driver.
func Real() bool { return os.Getenv(RealVariable) != "" }

// Release gives back what the code under test keeps for the whole process. Its tests set it.
var Release = func() error { return nil }

// Machine describes what the stand-in pretends to be. The zero value has one
// ordinary GPU and the oldest driver that we support.
type Machine struct {
	// Capabilities has one for each GPU. Empty but not nil means no GPU.
	Capabilities []int
	// Memory is each GPU's, in bytes.
	Memory        uint64
	DriverVersion int
	// Backwards runs blocks, warps and lanes from last to first.
	Backwards bool
	// Miscomputes breaks the warp shuffle, and reports no error.
	Miscomputes bool
}

type controls struct {
	Reset       func(moduleDir string)                           `c:"standin_reset"`
	AddGPU      func(capability int32, bytes uint64)             `c:"standin_add_gpu"`
	Configure   func(version int32, backwards, miscomputes bool) `c:"standin_configure"`
	Fail        func(nthCall int64, sticks bool)                 `c:"standin_fail"`
	TakeTrace   func() string                                    `c:"standin_take_trace"`
	TakeMisuses func() string                                    `c:"standin_take_misuses"`
	Held        func() string                                    `c:"standin_held"`
}

// StandIn steers and watches the stand-in driver.
type StandIn struct {
	t        testing.TB
	dir      string
	controls controls
}

var shippedSource = sync.OnceValues(func() (string, error) {
	kernels, err := catalog.Kernels()
	return cudac.Module(kernels), err
})

// AnyGPU is for tests that also hold on real hardware. It returns nil there.
func AnyGPU(t testing.TB) *StandIn {
	t.Helper()
	if Real() {
		return nil
	}
	return Attach(t, Machine{})
}

// Attach gives the process a GPU until the test ends. The test fails if by then it
// has misused the driver, or holds anything that releasing the process's context does not give back.
func Attach(t testing.TB, machine Machine) *StandIn {
	t.Helper()
	if Real() {
		t.Skip("needs the stand-in driver")
	}
	s := &StandIn{t: t, dir: buildDriver(t)}
	_, err := dynlib.Open(filepath.Join(s.dir, libraryName))
	check(t, err)
	library, err := dynlib.Open(libraryName)
	check(t, err)
	if library.Bind(&s.controls, nil) != nil {
		t.Skipf("the real driver is loaded already; set %s=1 to test on it", RealVariable)
	}
	source, err := shippedSource()
	check(t, err)
	s.Provide(source)
	s.plugIn(machine)
	t.Cleanup(func() {
		if held := s.Leaked(); len(held) > 0 {
			t.Errorf("never given back: what %v made", held)
		}
		if misuses := s.Misuses(); misuses != "" {
			t.Errorf("the driver was misused:\n%s", misuses)
		}
		s.controls.Reset(s.dir)
	})
	return s
}

func (s *StandIn) plugIn(machine Machine) {
	if machine.Capabilities == nil {
		machine.Capabilities = []int{86}
	}
	if machine.Memory == 0 {
		machine.Memory = 1 << 30
	}
	if machine.DriverVersion == 0 {
		machine.DriverVersion = cudac.OldestDriver
	}
	s.controls.Reset(s.dir)
	s.controls.Configure(int32(machine.DriverVersion), machine.Backwards, machine.Miscomputes)
	for _, capability := range machine.Capabilities {
		s.controls.AddGPU(int32(capability), machine.Memory)
	}
}

// Provide lets the stand-in load PTX that is compiled from source at run time.
// It does nothing on real hardware.
func (s *StandIn) Provide(source string) {
	if s != nil {
		s.t.Helper()
		buildModule(s.t, s.dir, source)
	}
}

// FailOnce makes the nth call from now fail, counting from 1.
func (s *StandIn) FailOnce(nth int) { s.controls.Fail(int64(nth), false) }

// FailFrom is FailOnce, but as after a fault on a GPU: if that call uses a context,
// so do all later ones in it fail, until the context is destroyed.
func (s *StandIn) FailFrom(nth int) { s.controls.Fail(int64(nth), true) }

// Held names the call that made each thing that is not yet given back.
func (s *StandIn) Held() []string { return strings.Fields(s.controls.Held()) }

// Leaked releases the process's context, and returns what is still Held.
func (s *StandIn) Leaked() []string {
	_ = Release() // may meet a failure that the test has planted
	return s.Held()
}

// Misuses returns the rules broken since it was last called, one a line.
func (s *StandIn) Misuses() string { return s.controls.TakeMisuses() }

// Trace returns what has happened since it was last called.
func (s *StandIn) Trace() Trace {
	var trace Trace
	for line := range strings.Lines(s.controls.TakeTrace()) {
		name, number, _ := strings.Cut(strings.TrimSpace(line), " ")
		bytes, err := strconv.Atoi(number)
		check(s.t, err)
		trace = append(trace, Event{strings.TrimSuffix(name, "_v2"), bytes})
	}
	return trace
}
