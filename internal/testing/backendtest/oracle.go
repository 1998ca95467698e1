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

// wideTolerance is the same for float64.
const wideTolerance = 1e-12

// CheckKernel runs one kernel on the device, and the program that it stands for on
// the tape machine, with the same random arguments. It returns the first difference.
func CheckKernel(device backend.Device, kernel *ir.Kernel, rows int, seed uint64) error {
	launch, values := RandomLaunch(kernel, rows, seed)
	return CheckPlan(device, PlanOf(launch), Raise(launch), values)
}

// CheckPlan runs a plan on the device and a program on the tape machine, from the
// same values, and compares all those values afterwards.
func CheckPlan[T ir.Float, V ~map[graphops.Variable][]T](
	device backend.Device, plan backend.Plan, program *graphops.Program, values V,
) error {
	wide := graphops.Values64{}
	for v, data := range values {
		wide[v] = ir.Converted[float64](data)
	}
	return CheckLanes(&compute.Session{Device: device}, plan, program, wide)
}

// CheckLanes is CheckPlan for a session that may be a batch's. Its lanes take the problems in turn.
func CheckLanes(s *compute.Session, plan backend.Plan, program *graphops.Program, problems ...graphops.Values64) error {
	compiled, err := s.Device.Compile(plan)
	if err != nil {
		return err
	}
	lanes := max(1, s.Lanes)
	for v := range problems[0] {
		data := make([]float64, lanes*v.Space().Size())
		for i := range data {
			data[i] = problems[i%lanes%len(problems)][v][i/lanes]
		}
		s.Store(v, data)
	}
	s.Run(compiled, 1)
	for _, values := range problems {
		if err := program.RunOnTape64(values, 1); err != nil {
			return err
		}
	}
	for v := range problems[0] {
		got, allowed := s.Load(v), tolerance
		if s.Err() != nil {
			return s.Err()
		}
		if ir.Of(v).Wide {
			allowed = wideTolerance
		}
		for lane := range lanes {
			if err := compare(got[min(lane, len(got)):], lanes, problems[lane%len(problems)][v], allowed); err != nil {
				return fmt.Errorf("%s on %s: lane %d of %s%w", program.Name(), s.Device.Name(), lane, ir.Of(v).Name, err)
			}
		}
	}
	return compiled.Close()
}

// CheckBatchedKernel is CheckKernel for a batch, with different arguments in neighbouring lanes.
func CheckBatchedKernel(batch *compute.Session, kernel *ir.Kernel, rows int, seed uint64) error {
	launch, values := RandomLaunch(kernel, rows, seed)
	problems, random := []graphops.Values64{values, {}, {}}, rand.New(rand.NewPCG(seed, 1))
	for _, other := range problems[1:] {
		for _, v := range launch.Buffers {
			other[ir.As[graphops.Variable](v)] = randomVector(random, v.Space.Size, hasRestrictedDomain(kernel))
		}
	}
	return CheckLanes(batch, PlanOf(launch), Raise(launch), problems...)
}

func compare(got []float64, stride int, want []float64, tolerance float64) error {
	scale := 1.0
	for _, x := range want {
		if size := math.Abs(x); size > scale && size <= math.MaxFloat64 {
			scale = size
		}
	}
	for i, x := range want {
		if y := got[i*stride]; y != x && !(math.IsNaN(x) && math.IsNaN(y)) && !(math.Abs(y-x) <= tolerance*scale) {
			return fmt.Errorf("[%d] of %d is %v, not %v", i, len(want), y, x)
		}
	}
	return nil
}

// RandomLaunch gives a kernel random arguments. Stencils round the rows up to whole slices,
// and scans to a box.
func RandomLaunch(kernel *ir.Kernel, rows int, seed uint64) (ir.Launch, graphops.Values64) {
	random := rand.New(rand.NewPCG(seed, uint64(rows)))
	for _, layout := range kernel.Layouts {
		if layout.IsStencil() {
			rows = (rows + ir.SliceRows - 1) / ir.SliceRows * ir.SliceRows
		}
	}
	launch := ir.Launch{Kernel: kernel, Space: &ir.Space{Name: "rows", Size: rows}}
	if _, scanning := kernel.Scan(); scanning {
		launch.Lines = randomLines(random, launch.Space)
	}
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
	values := graphops.Values64{}
	for i, space := range spaces {
		v := &ir.Variable{Name: fmt.Sprint("b", i), Space: space, Wide: kernel.Words(i) == 2}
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
