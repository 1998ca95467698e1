package cuda

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudac"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/driver"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/process"
	"github.com/tsgpu/tsgpu/backend/internal/residency"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/ir"
)

var errClosed = errors.New("cuda: used after Close")

// device is a stream of our own in the process's context. The stream is idle
// whenever no method is running, so anything may be freed then.
type device struct {
	api     *driver.API
	gpu     GPU
	context *process.Context
	stream  driver.Stream
	lanes   int // the problems side by side
	closed  bool

	variables map[*ir.Variable]*block
	constants residency.Table[any, constant] // by *ir.Matrix or fixed *ir.Variable
	programs  map[*program]bool
	held      uint64 // bytes allocated
}

func open(api *driver.API, gpu GPU, lanes int) (*device, error) {
	if gpu.Unusable != nil {
		return nil, gpu.Unusable
	}
	context, err := process.Acquire(api, gpu.handle, gpu.Memory)
	if err != nil {
		return nil, err
	}
	d := &device{
		api: api, gpu: gpu, context: context, lanes: lanes,
		variables: map[*ir.Variable]*block{}, programs: map[*program]bool{},
	}
	err = context.Do(func() error {
		var stream driver.Stream
		if err := api.StreamCreate(&stream, driver.StreamNonBlocking); err != nil {
			return err
		}
		d.stream = stream
		return nil
	})
	if err != nil {
		return nil, cmp.Or(err, d.Close())
	}
	return d, nil
}

// Batch returns a device that runs each program on about so many problems, one to a thread of each
// row. The number of lanes changes no bit of a result.
func (d *device) Batch(problems int) (batched backend.Device, lanes int, err error) {
	lanes = 1 << bits.Len(uint(min(max(problems, cudac.BlockThreads), cudac.MaxLanes)-1))
	b, err := open(d.api, d.gpu, lanes)
	if err != nil {
		return nil, 0, err
	}
	return b, lanes, nil
}

func (d *device) Name() string { return Name }

// do calls work with the device's context current.
func (d *device) do(work func() error) error {
	if d.closed {
		return errClosed
	}
	if err := d.context.Do(work); err != nil {
		return fmt.Errorf("cuda: %w", err)
	}
	return nil
}

func (d *device) Write(v graphops.Variable, data []float32) error {
	return transfer(d, "Write", ir.Of(v), data, driver.Upload)
}

func (d *device) Read(v graphops.Variable, data []float32) error {
	return transfer(d, "Read", ir.Of(v), data, driver.Download)
}

func (d *device) Write64(v graphops.Variable, data []float64) error {
	return transfer(d, "Write64", ir.Of(v), data, driver.Upload)
}

func (d *device) Read64(v graphops.Variable, data []float64) error {
	return transfer(d, "Read64", ir.Of(v), data, driver.Download)
}

func transfer[T ir.Float](
	d *device, operation string, v *ir.Variable, data []T,
	move func(*driver.API, driver.Stream, driver.Address, []T) error,
) error {
	if err := ir.CheckTransfer(operation, v, data, d.lanes); err != nil {
		return err
	}
	return d.do(func() error {
		at, err := d.variable(v)
		if err != nil {
			return d.explain(err, d.held+wordBytes*uint64(vectorWords(v, d.lanes)))
		}
		return move(d.api, d.stream, at, data)
	})
}

// variable returns the address of v's first element, and allocates it on first use.
func (d *device) variable(v *ir.Variable) (driver.Address, error) {
	if d.variables[v] == nil {
		b := &block{users: 1}
		if err := d.allocateZeros(b, vectorWords(v, d.lanes)); err != nil {
			return 0, cmp.Or(err, d.release(b))
		}
		d.variables[v] = b
	}
	return d.variables[v].at(guardWords(v)), nil
}

func (d *device) Free(variable graphops.Variable) error {
	v := ir.Of(variable)
	for p := range d.programs {
		if _, uses := p.variables[v]; uses {
			return ir.InUse(v)
		}
	}
	b := d.variables[v]
	if b == nil {
		return nil
	}
	return d.do(func() error {
		delete(d.variables, v)
		return d.release(b)
	})
}

// Close goes on after a failure, so that it frees all that it can.
func (d *device) Close() error {
	if d.closed {
		return nil
	}
	err := d.do(func() (err error) {
		for p := range d.programs {
			err = cmp.Or(err, p.release())
		}
		for _, b := range d.variables {
			err = cmp.Or(err, d.release(b))
		}
		if d.stream != 0 {
			err = cmp.Or(err, d.api.StreamDestroy(d.stream))
		}
		return err
	})
	d.closed = true
	return cmp.Or(err, d.context.Drop())
}
