// Package catalog lists the programs that tsgpu ships: the generators render their
// kernels, and `tsgpu emit` prints them.
package catalog

import (
	"maps"
	"slices"

	"github.com/tsgpu/tsgpu/boost"
	"github.com/tsgpu/tsgpu/boost/paper"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/compute"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/lowering"
)

// sources each build sample programs on small inputs. Between them they must yield
// every kernel that a solve can need.
var sources = []func() []*graphops.Program{
	boost.Programs,
	everyOperation,
	plainProducts,
	paper.Programs,
}

// Programs returns the shipped programs. Their names are distinct.
func Programs() []*graphops.Program {
	var programs []*graphops.Program
	for _, source := range sources {
		programs = append(programs, source()...)
	}
	return programs
}

// Kernels returns the distinct kernels of the shipped programs, sorted by name.
func Kernels() ([]*ir.Kernel, error) {
	byName := map[string]*ir.Kernel{}
	for _, program := range Programs() {
		plan, err := lowering.Lower(program)
		if err != nil {
			return nil, err
		}
		for _, launch := range ir.Of(plan).Launches {
			byName[launch.Kernel.Name()] = launch.Kernel
		}
	}
	var kernels []*ir.Kernel
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		kernels = append(kernels, byName[name])
	}
	return kernels, nil
}

func everyOperation() []*graphops.Program {
	return []*graphops.Program{compute.SelfCheckProgram(), compute.BatchCheckProgram()}
}

// plainProducts are y = M·x, which the CPU back end also runs on the long rows of any matrix.
func plainProducts() []*graphops.Program {
	var programs []*graphops.Program
	for _, layout := range []ir.Layout{ir.Weighted, ir.Signed} {
		space := graphops.NewSpace("rows", 0)
		m := &ir.Matrix{Name: "M", Rows: ir.Of(space), Cols: ir.Of(space), Layout: layout, CSR: ir.CSR{Start: []int32{0}}}
		p := graphops.NewProgram(layout.String() + "-product")
		p.Assign(space.Variable("y"), p.Apply(ir.As[graphops.Matrix](m), p.Load(space.Variable("x"))))
		programs = append(programs, p)
	}
	return programs
}
