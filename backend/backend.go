// Package backend is the interface between programs and the devices that run them, which
// packages cpu and cuda open.
package backend

import (
	"fmt"

	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// Device holds variables and runs programs on them. One goroutine uses it at a time.
// Only this module implements it, and it may gain methods.
type Device interface {
	// Name is the back end's name, as the --backend flag spells it.
	Name() string
	// Compile readies a plan. The plan's matrices, fixed variables and temporaries
	// stay on the device while an open program uses them; other variables stay
	// until they are freed or the device is closed.
	Compile(plan Plan) (Program, error)
	// Write sets a variable, and Read gets one. data has the size of its space.
	Write(v graphops.Variable, data []float32) error
	Read(v graphops.Variable, data []float32) error
	// Write64 and Read64 do the same for a variable of float64.
	Write64(v graphops.Variable, data []float64) error
	Read64(v graphops.Variable, data []float64) error
	// Free gives back a variable's memory, and so sets it to zeros. No open program may use it.
	Free(v graphops.Variable) error
	// Close frees everything, open programs included.
	Close() error
}

// Program is a compiled plan.
type Program interface {
	// Run runs it so many times over, with no allocation and no transfer. The same
	// inputs give the same bits.
	Run(times int) error
	Close() error
}

type planHandle = ir.Handle[ir.Plan]

// Plan is a lowered program: fused kernels, and the buffers between them. Package lowering makes one.
type Plan struct{ planHandle }

// Kernels returns the number of kernels that one run launches.
func (p Plan) Kernels() int { return len(ir.Of(p).Launches) }

// String lists every kernel with its arguments and code. The layout is for people, and may change.
func (p Plan) String() string { return fmt.Sprint(ir.Of(p)) }
