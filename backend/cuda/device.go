package cuda

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/driver"
	"github.com/tsgpu/tsgpu/backend/internal/residency"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/ir"
)

var errClosed = errors.New("cuda: used after Close")

// device is a GPU's primary context, with a stream of our own. The stream is idle
// whenever no method is running, so anything may be freed then.
type device struct {
	api     *driver.API
	gpu     GPU
	context driver.Context
	stream  driver.Stream
	closed  bool

	modules   map[string]driver.Module // by source; the embedded one has the empty key
	variables map[*ir.Variable]*block
	constants residency.Table[any, constant] // by *ir.Matrix or fixed *ir.Variable
	programs  map[*program]bool
	held      uint64 // bytes allocated
}

func open(api *driver.API, gpu GPU) (*device, error) {
	if gpu.Unusable != nil {
		return nil, gpu.Unusable
	}
	d := &device{
		api: api, gpu: gpu,
		modules: map[string]driver.Module{}, variables: map[*ir.Variable]*block{}, programs: map[*program]bool{},
	}
	if err := api.PrimaryCtxRetain(&d.context, gpu.handle); err != nil {
		return nil, err
	}
	err := api.Within(d.context, func() error {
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

func (d *device) Name() string { return Name }

// do calls work with the device's context current.
func (d *device) do(work func() error) error {
	if d.closed {
		return errClosed
	}
	if err := d.api.Within(d.context, work); err != nil {
		return fmt.Errorf("cuda: %w", err)
	}
	return nil
}

func (d *device) Write(v graphops.Variable, data []float32) error {
	upload := func(at driver.Address) error { return driver.Upload(d.api, d.stream, at, data) }
	return d.transfer("Write", ir.Of(v), data, upload)
}

func (d *device) Read(v graphops.Variable, data []float32) error {
	download := func(at driver.Address) error { return driver.Download(d.api, d.stream, data, at) }
	return d.transfer("Read", ir.Of(v), data, download)
}

func (d *device) transfer(operation string, v *ir.Variable, data []float32, move func(at driver.Address) error) error {
	if err := v.CheckTransfer(operation, len(data)); err != nil {
		return err
	}
	return d.do(func() error {
		at, err := d.variable(v)
		if err != nil {
			return d.explain(err, d.held+wordBytes*uint64(vectorWords(v.Space)))
		}
		return move(at)
	})
}

// variable returns the address of v's first element, and allocates it on first use.
func (d *device) variable(v *ir.Variable) (driver.Address, error) {
	if d.variables[v] == nil {
		b := &block{users: 1}
		if err := d.allocateZeros(b, vectorWords(v.Space)); err != nil {
			return 0, cmp.Or(err, d.release(b))
		}
		d.variables[v] = b
	}
	return d.variables[v].at(ir.Guard), nil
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
		for _, module := range d.modules {
			err = cmp.Or(err, d.api.ModuleUnload(module))
		}
		if d.stream != 0 {
			err = cmp.Or(err, d.api.StreamDestroy(d.stream))
		}
		return err
	})
	d.closed = true
	return cmp.Or(err, d.api.PrimaryCtxRelease(d.gpu.handle))
}
