// Package devices opens back ends by name, and chooses one where none is named.
package devices

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/backend/cpu"
	"github.com/tsgpu/tsgpu/backend/cuda"
	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/compute"
)

// GPUEdges is the size from which a GPU is expected to repay its start-up.
var GPUEdges = 1 << 20

// BestCPU returns the widest back end that agrees with plain Go on the self-check,
// which runs once a process.
var BestCPU = sync.OnceValue(func() string {
	names := cpu.Available()
	s := Set{Threads: 1}
	defer s.Close()
	for _, name := range names[:len(names)-1] {
		if s.on(name, s.selfCheck) == nil {
			return name
		}
	}
	return names[len(names)-1]
})

// Set is the devices of one solve.
type Set struct {
	// Named is the back end asked for; empty leaves the choice to Do.
	Named   string
	Threads int
	// Used is the last back end that did any work, and Notes say why a GPU was passed over.
	Used  string
	Notes []string

	open map[string]backend.Device
}

// Check opens a named back end at once, so that a missing one is an error
// even for a problem that needs no kernels.
func (s *Set) Check() error {
	if s.Named == "" {
		return nil
	}
	if s.Named != cuda.Name && !cpu.Known(s.Named) {
		return fault.Input("unknown back end %q; there are auto, avx512, avx2, neon, go and cuda", s.Named)
	}
	_, err := s.device(s.Named)
	return err
}

// Name returns the back end that did the work, or that would have.
func (s *Set) Name() string { return cmp.Or(s.Used, s.Named, cpu.Available()[0]) }

func (s *Set) selfCheck(device backend.Device) error {
	plain, err := s.device("go")
	if err != nil {
		return err
	}
	return compute.SelfCheck(device, plain)
}

// Do does work on the named back end, or else on a GPU that suits so many edges
// and works, or else on the CPU.
func (s *Set) Do(edges int, work func(backend.Device) error) error {
	if s.Named != "" {
		return s.on(s.Named, work)
	}
	if edges >= GPUEdges {
		err := s.on(cuda.Name, func(gpu backend.Device) error {
			if err := s.selfCheck(gpu); err != nil {
				return fmt.Errorf("self-check: %w", err)
			}
			return work(gpu)
		})
		if err == nil {
			return nil
		}
		if !errors.Is(err, cuda.ErrNoGPU) {
			s.Notes = append(s.Notes, fmt.Sprintf("using the CPU, since the GPU failed: %v", err))
		}
	}
	return s.on(BestCPU(), work)
}

func (s *Set) on(name string, work func(backend.Device) error) error {
	device, err := s.device(name)
	if err != nil {
		return err
	}
	if err := work(device); errors.Is(err, fault.ErrInput) {
		return err
	} else if err != nil {
		return fault.Of(fault.ErrBackend, err)
	}
	s.Used = name
	return nil
}

// device opens each back end once a run.
func (s *Set) device(name string) (device backend.Device, err error) {
	if device, open := s.open[name]; open {
		return device, nil
	}
	if name == cuda.Name {
		device, err = cuda.Open()
	} else {
		device, err = cpu.OpenNamed(name, s.Threads)
	}
	if err != nil {
		return nil, fault.Of(fault.ErrBackend, err)
	}
	if s.open == nil {
		s.open = map[string]backend.Device{}
	}
	s.open[name] = device
	return device, nil
}

// Close ignores failures: by now the answer has been certified on the host.
func (s *Set) Close() {
	for _, device := range s.open {
		_ = device.Close()
	}
}
