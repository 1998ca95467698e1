// Package backendtest checks a device against gorgonia's tape machine.
package backendtest

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/compute"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// Sizes are the awkward row counts: around the vector widths, a warp and a chunk.
var Sizes = []int{0, 1, 3, 7, 8, 9, 15, 16, 17, 31, 33, 100, 257, 4099}

// tolerance is relative to a result's largest magnitude, or to 1. It allows for
// float32 sums of a few thousand terms in another order.
const tolerance = 2e-4

// CheckKernel runs one kernel on the device, and the program that it stands for on
// the tape machine, with the same random arguments. It returns the first difference.
func CheckKernel(device backend.Device, kernel *ir.Kernel, rows int, seed uint64) error {
	launch, values := RandomLaunch(kernel, rows, seed)
	return CheckPlan(device, PlanOf(launch), Raise(launch), values)
}

// CheckPlan runs a plan on the device and a program on the tape machine, from the
// same values, and compares all those values afterwards.
func CheckPlan(device backend.Device, plan backend.Plan, program *graphops.Program, values graphops.Values) error {
	compiled, err := device.Compile(plan)
	if err != nil {
		return err
	}
	s := compute.Session{Device: device}
	for v, data := range values {
		s.Write(v, data)
	}
	s.Run(compiled, 1)
	if err := program.RunOnTape(values, 1); err != nil {
		return err
	}
	for v, want := range values {
		got := make([]float32, len(want))
		if s.Read(v, got); s.Err() != nil {
			return s.Err()
		}
		if err := compare(got, want); err != nil {
			return fmt.Errorf("%s on %s: %s%w", program.Name(), device.Name(), ir.Of(v).Name, err)
		}
	}
	return compiled.Close()
}

func compare(got, want []float32) error {
	scale := 1.0
	for _, x := range want {
		if size := math.Abs(float64(x)); size > scale && size <= math.MaxFloat32 {
			scale = size
		}
	}
	for i, x := range want {
		bothNaN := math.IsNaN(float64(x)) && math.IsNaN(float64(got[i]))
		if got[i] != x && !bothNaN && !(math.Abs(float64(got[i]-x)) <= tolerance*scale) {
			return fmt.Errorf("[%d] of %d is %v, not %v", i, len(want), got[i], x)
		}
	}
	return nil
}

// RandomLaunch gives a kernel random arguments. Stencils round the rows up to whole slices.
func RandomLaunch(kernel *ir.Kernel, rows int, seed uint64) (ir.Launch, graphops.Values) {
	random := rand.New(rand.NewPCG(seed, uint64(rows)))
	for _, layout := range kernel.Layouts {
		if layout.IsStencil() {
			rows = (rows + ir.SliceRows - 1) / ir.SliceRows * ir.SliceRows
		}
	}
	launch := ir.Launch{Kernel: kernel, Space: &ir.Space{Name: "rows", Size: rows}}
	if kernel.Scalar {
		launch.Space = ir.Scalars
	}
	spaces := make([]*ir.Space, kernel.Buffers)
	for _, in := range kernel.Code {
		switch {
		case in.Op == ir.Load || in.Op == ir.Store:
			spaces[in.Buffer] = launch.Space
		case in.Op == ir.Broadcast || in.Op == ir.Reduce:
			spaces[in.Buffer] = ir.Scalars
		case in.Op == ir.Product && spaces[in.Buffer] == nil:
			spaces[in.Buffer] = &ir.Space{Name: "columns", Size: 1 + random.IntN(2*rows+1)}
		}
	}
	values := graphops.Values{}
	for i, space := range spaces {
		v := space.Variable(fmt.Sprintf("b%d", i))
		launch.Buffers = append(launch.Buffers, v)
		values[ir.As[graphops.Variable](v)] = randomVector(random, space.Size, hasRestrictedDomain(kernel))
	}
	for _, in := range kernel.Code {
		if in.Op == ir.Product {
			m := RandomMatrix(random, kernel.Layouts[in.Matrix], launch.Space, spaces[in.Buffer])
			launch.Matrices = append(launch.Matrices, m)
		}
	}
	return launch, values
}

// hasRestrictedDomain reports whether negative inputs would only yield NaNs and poles.
func hasRestrictedDomain(kernel *ir.Kernel) bool {
	for _, in := range kernel.Code {
		if f := in.Function; in.Op == ir.Map && (f == ir.Sqrt || f == ir.Log || f == ir.Div) {
			return true
		}
	}
	return false
}

// PlanOf returns a plan of some launches.
func PlanOf(launches ...ir.Launch) backend.Plan {
	return ir.As[backend.Plan](&ir.Plan{Name: "test", Launches: launches})
}

// Raise returns the program that one launch computes.
func Raise(launch ir.Launch) *graphops.Program {
	return compute.Raise(&ir.Plan{Name: launch.Kernel.Name(), Launches: []ir.Launch{launch}})
}
