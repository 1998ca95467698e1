package cuda

import (
	"cmp"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/driver"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// program is a plan as a CUDA graph, with the memory that the graph refers to.
type program struct {
	device *device
	graph  driver.GraphExec // 0 if the plan is empty

	variables map[*ir.Variable]driver.Address
	constants map[any]constant // its share of the device's
	uploaded  *block           // the constants that it brought, and its tables of small launches
	workspace *block           // temporaries, and where reductions meet
}

// constant is a matrix or a fixed variable on the device.
type constant struct {
	block     *block
	positions []int // of its arrays
}

// Run queues all the repeats, and waits once.
func (p *program) Run(times int) error {
	d := p.device
	if !d.programs[p] {
		return errClosed
	}
	return d.do(func() (err error) {
		for i := 0; i < times && p.graph != 0 && err == nil; i++ {
			err = d.api.GraphLaunch(p.graph, d.stream)
		}
		return cmp.Or(err, d.api.StreamSynchronize(d.stream))
	})
}

func (p *program) Close() error {
	if p.device.closed || !p.device.programs[p] {
		return nil
	}
	return p.device.do(p.release)
}

// release frees what the program has, even if it is half built.
func (p *program) release() (err error) {
	d := p.device
	delete(d.programs, p)
	if p.graph != 0 {
		err = d.api.GraphExecDestroy(p.graph)
	}
	for key := range p.constants {
		if c, unused := d.constants.Release(key); unused {
			err = cmp.Or(err, d.release(c.block))
		}
	}
	return cmp.Or(err, d.release(p.uploaded), d.release(p.workspace))
}
