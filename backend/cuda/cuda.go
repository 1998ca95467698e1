// Package cuda runs programs on an NVIDIA GPU. It needs only the driver, which it
// opens at run time; docs/gpu.md describes it.
package cuda

//go:generate go run ./internal/gen

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudac"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/driver"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/dynlib"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/process"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// Name is the back end's name.
const Name = "cuda"

// ErrNoGPU marks the ordinary lack of a GPU: no driver, no device, or a build
// without CUDA. Any other error means that there is one, and that it does not work.
var ErrNoGPU = errors.New("no NVIDIA GPU")

// nameBytes is the room for a GPU's name, as in the CUDA runtime.
const nameBytes = 256

// GPU describes a device that the driver found.
type GPU struct {
	// Index counts the devices that CUDA_VISIBLE_DEVICES leaves.
	Index int
	Name  string
	// Capability is the compute capability: 86 for 8.6.
	Capability int
	// Memory is in bytes.
	Memory uint64
	// Unusable says why the kernels cannot run on it, or is nil.
	Unusable error

	handle driver.Device
}

// String describes the GPU in one line.
func (g GPU) String() string {
	text := fmt.Sprintf("GPU %d: %s, compute capability %d.%d, %s", g.Index, g.Name, g.Capability/10, g.Capability%10,
		byteCount(g.Memory))
	if g.Unusable != nil {
		text += fmt.Sprintf(" (%v)", g.Unusable)
	}
	return text
}

// Devices returns at least one GPU, or the reason why there is none.
func Devices() ([]GPU, error) {
	_, gpus, err := discover()
	return gpus, err
}

// Open returns the first GPU that works; the driver lists the fastest first. All the devices of
// a process share one context, with its compiled kernels and a pool of memory, which outlive them.
func Open() (backend.Device, error) {
	d, err := openFirst()
	if err != nil {
		return nil, err
	}
	return d, nil
}

// Prepare pays the start-up that a process's first device would: the driver makes a context and
// compiles the built-in kernels, which can take seconds. If ctx ends first, Prepare returns its
// error at once and the driver finishes in the background.
func Prepare(ctx context.Context) error {
	if err := ctx.Err(); err != nil || Ready() {
		return err
	}
	done := make(chan error, 1)
	go func() {
		d, err := openFirst()
		if err == nil {
			err = d.do(func() error {
				_, err := d.module(&ir.Plan{})
				return err
			})
			err = cmp.Or(err, d.Close())
		}
		done <- err
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Ready reports whether the start-up has been paid.
func Ready() bool { return process.Ready() }

// Release gives back the process's context, kernels and pooled memory: now, or else when the last
// open device is closed. The next device pays the start-up again.
func Release() error { return process.Release() }

func openFirst() (*device, error) {
	api, gpus, err := discover()
	for _, gpu := range gpus {
		d, failure := open(api, gpu, 1)
		if failure == nil {
			return d, nil
		}
		err = cmp.Or(err, fmt.Errorf("%s: %w", gpu.Name, failure))
	}
	return nil, err
}

// Source returns the CUDA C for the kernels of some plans.
func Source(plans ...backend.Plan) string {
	var kernels []*ir.Kernel
	for _, plan := range plans {
		for _, launch := range ir.Of(plan).Launches {
			kernels = append(kernels, launch.Kernel)
		}
	}
	return cudac.Module(kernels)
}

func discover() (*driver.API, []GPU, error) {
	api, err := start()
	if err != nil {
		return nil, nil, err
	}
	var version, count int32
	if err := cmp.Or(api.DriverGetVersion(&version), api.DeviceGetCount(&count)); err != nil {
		return nil, nil, err
	}
	if count == 0 {
		return nil, nil, fmt.Errorf("%w: the driver lists no device", ErrNoGPU)
	}
	gpus := make([]GPU, count)
	for i := range gpus {
		if gpus[i], err = describe(api, i); err != nil {
			return nil, nil, err
		}
		gpus[i].Unusable = tooOld(int(version), gpus[i].Capability)
	}
	return api, gpus, nil
}

func start() (*driver.API, error) {
	if !dynlib.Supported {
		return nil, fmt.Errorf("%w: this build has no CUDA back end (it needs 64-bit Linux or Windows, and no nocuda tag)",
			ErrNoGPU)
	}
	api, err := driver.Load()
	if err == nil {
		err = api.Init(0)
	}
	if errors.Is(err, driver.ErrNotInstalled) || driver.HasCode(err, driver.NoDevice) ||
		driver.HasCode(err, driver.StubLibrary) {
		err = fmt.Errorf("%w: %w", ErrNoGPU, err)
	}
	return api, err
}

func describe(api *driver.API, index int) (GPU, error) {
	gpu := GPU{Index: index}
	if err := api.DeviceGet(&gpu.handle, int32(index)); err != nil {
		return gpu, err
	}
	var major, minor int32
	name := make([]byte, nameBytes)
	err := cmp.Or(
		api.DeviceGetName(&name[0], nameBytes, gpu.handle),
		api.DeviceGetAttribute(&major, driver.AttributeCapabilityMajor, gpu.handle),
		api.DeviceGetAttribute(&minor, driver.AttributeCapabilityMinor, gpu.handle),
		api.DeviceTotalMem(&gpu.Memory, gpu.handle),
	)
	gpu.Name, gpu.Capability = dynlib.Text(name), int(10*major+minor)
	return gpu, err
}

func tooOld(driverVersion, capability int) error {
	release := func(version int) string { return fmt.Sprintf("%d.%d", version/1000, version%1000/10) }
	switch {
	case driverVersion < cudac.OldestDriver:
		return fmt.Errorf("the driver is for CUDA %s; update it to one for %s or later", release(driverVersion),
			release(cudac.OldestDriver))
	case capability < cudac.OldestCapability:
		return fmt.Errorf("compute capability %d.%d or later is needed", cudac.OldestCapability/10, cudac.OldestCapability%10)
	}
	return nil
}
