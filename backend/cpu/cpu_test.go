package cpu

import (
	"math"
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu/backend/cpu/internal/kernels"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/catalog"
	"github.com/tsgpu/tsgpu/internal/compute"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/internal/testing/backendtest"
	"github.com/tsgpu/tsgpu/lowering"
)

func open(t *testing.T, name string, threads int) *device {
	t.Helper()
	d, err := OpenNamed(name, threads)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { d.Close() })
	return d.(*device)
}

func shipped(t *testing.T) []*ir.Kernel {
	t.Helper()
	all, err := catalog.Kernels()
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// fence surrounds every block that the device hands out with NaNs, which a stray
// read spreads and a stray write destroys. It returns a check of them and of the guards.
func fence(t *testing.T, d *device, launch ir.Launch) (check func()) {
	const margin = 2 * kernels.MaxLanes
	nan := float32(math.NaN())
	var blocks [][]float32
	for _, v := range launch.Buffers {
		block := slices.Repeat([]float32{nan}, len(d.memory.vector(v.Space.Size))+2*margin)
		d.variables[v] = block[margin : len(block)-margin]
		clear(d.variables[v])
		blocks = append(blocks, block)
	}
	return func() {
		for b, block := range blocks {
			for i, x := range block {
				outside, row := i < margin || i >= len(block)-margin, i-margin-ir.Guard
				if outside && !math.IsNaN(float64(x)) || !outside && (row < 0 || row >= launch.Buffers[b].Space.Size) && x != 0 {
					t.Fatalf("%s wrote %v to b%d[%d]", launch.Kernel.Name(), x, b, row)
				}
			}
		}
	}
}

func TestEveryKernelAgreesWithTheTapeMachine(t *testing.T) {
	all := shipped(t)
	checkAll := func(t *testing.T, name string, gather bool) {
		d := open(t, name, 2)
		d.gather = func() bool { return gather }
		for _, kernel := range all {
			if name != Interpreter && !kernel.Scalar && kernels.Generated[name][kernel.Name()] == nil {
				t.Fatalf("%s has no generated code: run go generate", kernel.Name())
			}
			for _, rows := range backendtest.Sizes {
				launch, values := backendtest.RandomLaunch(kernel, rows, 1)
				check := fence(t, d, launch)
				plan := backendtest.PlanOf(launch)
				if err := backendtest.CheckPlan(d, plan, backendtest.Raise(launch), values); err != nil {
					t.Fatalf("%d rows: %v\n%v", rows, err, kernel)
				}
				check()
			}
		}
	}
	for _, name := range append(Available(), Interpreter) {
		t.Run(name, func(t *testing.T) { checkAll(t, name, false) })
	}
	if avx512.supported {
		t.Run("avx512 with gathers", func(t *testing.T) { checkAll(t, avx512.name, true) })
	}
}

func TestThreadsAndGathersChangeNoBitAndRunsAllocateNothing(t *testing.T) {
	for _, kernel := range shipped(t) {
		launch, values := backendtest.RandomLaunch(kernel, 2*parallelWork+5, 2)
		var results [2][]uint32
		for i := range results {
			d := open(t, Available()[0], 1+i)
			d.gather = func() bool { return i == 1 }
			s := compute.Session{Device: d}
			program, _ := s.Device.Compile(backendtest.PlanOf(launch))
			for v, data := range values {
				s.Write(v, data)
			}
			s.Run(program, 1)
			for _, v := range launch.Buffers {
				data := make([]float32, v.Space.Size)
				s.Read(ir.As[graphops.Variable](v), data)
				for _, x := range data {
					results[i] = append(results[i], math.Float32bits(x))
				}
			}
			if allocations := testing.AllocsPerRun(3, func() { s.Run(program, 1) }); allocations > 0 || s.Err() != nil {
				t.Errorf("%s: %v allocations, error %v", kernel.Name(), allocations, s.Err())
			}
			s.Device.Close()
		}
		if !slices.Equal(results[0], results[1]) {
			t.Errorf("%s differs between one thread with loads and two with gathers", kernel.Name())
		}
	}
}

func TestABrokenKernelIsCaught(t *testing.T) {
	name := Available()[0]
	if name == "go" {
		t.Skip("this CPU has no SIMD back end")
	}
	lowered, _ := lowering.Lower(compute.SelfCheckProgram())
	plan := ir.Of(lowered)
	kernel := plan.Launches[slices.IndexFunc(plan.Launches, func(l ir.Launch) bool { return !l.Kernel.Scalar })].Kernel
	sound := kernels.Generated[name][kernel.Name()]
	defer func() { kernels.Generated[name][kernel.Name()] = sound }()
	kernels.Generated[name][kernel.Name()] = func(
		args *kernels.Args, begin, end int, mask *[kernels.MaxLanes]uint32, partials []float32,
	) {
		sound(args, begin+kernels.MaxLanes, end, mask, partials)
	}
	if backendtest.CheckKernel(open(t, name, 1), kernel, 100, 1) == nil {
		t.Error("the oracle passed a kernel that skips rows")
	}
	if compute.SelfCheck(open(t, name, 1), open(t, "go", 1)) == nil {
		t.Error("the self-check passed a kernel that skips rows")
	}
}
