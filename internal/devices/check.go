package devices

import (
	"fmt"
	"sync"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/backend/cpu"
	"github.com/tsgpu/tsgpu/backend/cuda"
	"github.com/tsgpu/tsgpu/internal/compute"
)

// BestCPU returns the widest back end that agrees with plain Go on the self-check.
var BestCPU = sync.OnceValue(func() string {
	names := cpu.Available()
	s := Set{Threads: 1}
	defer s.Close()
	for _, name := range names[:len(names)-1] {
		if s.on(name, func(backend.Device) error { return nil }) == nil {
			return name
		}
	}
	return names[len(names)-1]
})

// check names a self-check of a back end, by itself or in a batch.
type check struct {
	backend string
	batched bool
}

// passed holds the checks that the process need not run again.
var passed sync.Map

// forgetGPU has a GPU checked again, for when it has a new context.
func forgetGPU() {
	passed.Delete(check{cuda.Name, false})
	passed.Delete(check{cuda.Name, true})
}

// require compares the back end with plain Go, unless it has passed before. A lattice's certificate
// is made on the device, so not even one that was asked for by name does any work unchecked.
func (c check) require(compare func(trusted backend.Device) error) error {
	if _, done := passed.Load(c); done || c.backend == "go" {
		return nil
	}
	trusted, err := cpu.OpenNamed("go", 1)
	if err != nil {
		return err
	}
	defer trusted.Close()
	if err := compare(trusted); err != nil {
		return fmt.Errorf("self-check: %w", err)
	}
	passed.Store(c, true)
	return nil
}

func selfCheck(device backend.Device) error {
	return check{device.Name(), false}.require(func(trusted backend.Device) error {
		return compute.SelfCheck(device, trusted)
	})
}

func checkBatch(batch *compute.Session) error {
	return check{batch.Device.Name(), true}.require(func(trusted backend.Device) error {
		return compute.CheckBatch(batch, trusted)
	})
}
