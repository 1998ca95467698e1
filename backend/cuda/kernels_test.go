package cuda

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudac"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudatest"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/nvrtc"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/toolkit"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/catalog"
	"github.com/tsgpu/tsgpu/internal/compute"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/internal/testing/backendtest"
	"github.com/tsgpu/tsgpu/lowering"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// openGPU returns a device that is closed when the test ends.
func openGPU(t testing.TB) backend.Device {
	t.Helper()
	d, err := Open()
	check(t, err)
	t.Cleanup(func() { check(t, d.Close()) })
	return d
}

func shippedKernels(t testing.TB) []*ir.Kernel {
	t.Helper()
	kernels, err := catalog.Kernels()
	check(t, err)
	return kernels
}

func TestEveryKernelAgainstTheOracle(t *testing.T) {
	cudatest.AnyGPU(t)
	d := openGPU(t)
	for _, kernel := range shippedKernels(t) {
		for _, rows := range backendtest.Sizes {
			check(t, backendtest.CheckKernel(d, kernel, rows, 1))
		}
	}
}

func TestEveryKernelInsideTheWalk(t *testing.T) {
	standIn := cudatest.AnyGPU(t)
	d := openGPU(t)
	kernels := slices.DeleteFunc(shippedKernels(t), func(k *ir.Kernel) bool { return !cudac.Walks(k) })
	sizes := []int{0, 33, cudac.WalkThreads + 100}
	for _, kernel := range kernels {
		for _, rows := range sizes {
			launch, values := backendtest.RandomLaunch(kernel, rows, 2)
			other, _ := backendtest.RandomLaunch(kernels[0], 1, 2)
			plan := backendtest.PlanOf(other, launch)
			check(t, backendtest.CheckPlan(d, plan, backendtest.Raise(launch), values))
		}
	}
	if standIn != nil {
		if got, want := standIn.Trace().Count(cudac.Walk), len(kernels)*len(sizes); got != want {
			t.Errorf("%d walks, want %d", got, want)
		}
	}
}

func TestEveryKernelOfALatticeRunsABatch(t *testing.T) {
	cudatest.AnyGPU(t)
	d := openGPU(t)
	batch := func(problems int) *compute.Session {
		s, err := compute.Batch(d, problems)
		check(t, err)
		t.Cleanup(func() { check(t, s.Device.Close()) })
		return s
	}
	narrow := batch(1)
	for _, kernel := range shippedKernels(t) {
		if err := backendtest.CheckBatchedKernel(narrow, kernel, 5, 1); !errors.Is(err, ir.ErrSparseBatch) {
			check(t, err)
		}
	}
	// More lanes than a block has threads, and more rows than a reduction has blocks.
	kernels := shippedKernels(t)
	reducing := kernels[slices.IndexFunc(kernels, func(k *ir.Kernel) bool {
		return cudac.Reductions(k) > 1 && !slices.ContainsFunc(k.Layouts, func(l ir.Layout) bool { return !l.IsStencil() })
	})]
	check(t, backendtest.CheckBatchedKernel(batch(2*cudac.BlockThreads), reducing, 270, 1))
}

func TestScansInEveryDirection(t *testing.T) {
	cudatest.AnyGPU(t)
	d := openGPU(t)
	for _, kernel := range shippedKernels(t) {
		_, scanning := kernel.Scan()
		for seed := uint64(0); scanning && seed < 20; seed++ {
			check(t, backendtest.CheckKernel(d, kernel, 200, seed))
		}
	}
}

func TestTheSelfCheckReachesEveryKindOfKernel(t *testing.T) {
	plan, err := lowering.Lower(compute.SelfCheckProgram())
	check(t, err)
	reached := map[string]bool{}
	for _, group := range schedule(ir.Of(plan).Launches, 1) {
		for _, launch := range group {
			where := map[bool]string{true: "walk", false: "grid"}[len(group) > 1]
			_, scanning := launch.Kernel.Scan()
			reached[fmt.Sprint("scan ", scanning, ", wide ", launch.Kernel.IsWide())] = true
			reached[fmt.Sprint("reduction ", cudac.Reductions(launch.Kernel) > 0, ", wide ", launch.Kernel.IsWide())] = true
			for _, m := range launch.Matrices {
				if s := (&sliced{Matrix: m}); m.Layout.IsStencil() {
					reached[m.Layout.String()] = true
				} else if s.chooseWidths(); s.longRows > 0 {
					reached[fmt.Sprint("long ", m.Layout, " rows in a ", where)] = true
				}
			}
		}
	}
	if len(reached) != 4+4+3+4 {
		t.Errorf("it reaches only %q", slices.Sorted(maps.Keys(reached)))
	}
}

// reducingKernel returns a shipped kernel with several reductions.
func reducingKernel(t testing.TB) *ir.Kernel {
	kernels := shippedKernels(t)
	return kernels[slices.IndexFunc(kernels, func(k *ir.Kernel) bool { return cudac.Reductions(k) > 1 })]
}

func TestReductionsOverMoreRowsThanThreads(t *testing.T) {
	cudatest.AnyGPU(t)
	kernel, rows := reducingKernel(t), 300_001
	if cudac.Blocks(kernel, rows, 1)*cudac.BlockThreads >= rows {
		t.Fatal("the grid covers the rows")
	}
	check(t, backendtest.CheckKernel(openGPU(t), kernel, rows, 3))
}

// bitsOf runs a plan twice, and returns the bits of some variables.
func bitsOf(
	t *testing.T, d backend.Device, plan backend.Plan, values graphops.Values64, order []*ir.Variable,
) (bits []uint64) {
	t.Helper()
	s := compute.Session{Device: d}
	compiled, err := d.Compile(plan)
	check(t, err)
	for v, data := range values {
		s.Store(v, data)
	}
	s.Run(compiled, 2)
	for _, v := range order {
		for _, x := range s.Load(ir.As[graphops.Variable](v)) {
			bits = append(bits, math.Float64bits(x))
		}
	}
	s.Release(compiled)
	check(t, s.Err())
	return bits
}

func TestTheOrderOfThreadsChangesNoBit(t *testing.T) {
	var results [2][]uint64
	for i, name := range []string{"forwards", "backwards"} {
		t.Run(name, func(t *testing.T) {
			if !cudatest.Real() {
				cudatest.Attach(t, cudatest.Machine{Backwards: i == 1})
			}
			d := openGPU(t)
			for _, kernel := range shippedKernels(t) {
				launch, values := backendtest.RandomLaunch(kernel, 1500, 4)
				results[i] = append(results[i], bitsOf(t, d, backendtest.PlanOf(launch), values, launch.Buffers)...)
			}
			program := compute.SelfCheckProgram()
			plan, err := lowering.Lower(program)
			check(t, err)
			var assigned []*ir.Variable
			for _, a := range ir.Of(program).Assignments {
				assigned = append(assigned, a.Variable)
			}
			results[i] = append(results[i], bitsOf(t, d, plan, nil, assigned)...)
		})
	}
	if !slices.Equal(results[0], results[1]) {
		t.Error("the results differ")
	}
}

// cycle returns a program that no catalog has: a V-cycle's shape over spaces of these sizes.
func cycle(sizes ...int) (*graphops.Program, graphops.Values) {
	random := rand.New(rand.NewPCG(5, 5))
	p := graphops.NewProgram("cycle")
	var descend func(x graphops.Expr, fine *ir.Space, sizes []int) graphops.Expr
	descend = func(x graphops.Expr, fine *ir.Space, sizes []int) graphops.Expr {
		if len(sizes) == 0 {
			return p.Sub(x, p.Largest(x))
		}
		coarse := &ir.Space{Name: "level", Size: sizes[0]}
		down := backendtest.RandomMatrix(random, ir.Weighted, coarse, fine)
		below := descend(p.Mul(p.Apply(ir.As[graphops.Matrix](down), x), p.Const(0.125)), coarse, sizes[1:])
		return p.Max(p.Add(x, p.Apply(ir.As[graphops.Matrix](down.Transposed("up")), below)), p.Const(float32(math.Inf(-1))))
	}
	v := graphops.NewSpace("top", sizes[0]).Variable("x")
	data := make([]float32, sizes[0])
	for i := range data {
		data[i] = random.Float32()
	}
	p.Assign(v, descend(p.Load(v), ir.Of(v).Space, sizes[1:]))
	return p, graphops.Values{v: data}
}

func TestOtherProgramsCompileAtRunTimeAndSmallLevelsShareAKernel(t *testing.T) {
	standIn := cudatest.AnyGPU(t)
	t.Setenv(nvrtc.PathVariable, cudatest.Tool(t, toolkit.NVRTC))
	d := openGPU(t)
	for _, sizes := range [][]int{{5000, 1300, 300, 70}, {5000, 1300, 300, 70, 20, 5, 1}} {
		program, values := cycle(sizes...)
		plan, err := lowering.Lower(program)
		check(t, err)
		standIn.Provide(Source(plan))
		check(t, backendtest.CheckPlan(d, plan, program, values))
		if standIn == nil {
			continue
		}
		// Down to 1300 rows, everything smaller, up to 1300, and up to 5000.
		if kernels := standIn.Trace().Where(cudatest.Event.IsKernel); len(kernels) != 4 || kernels[1].Name != cudac.Walk {
			t.Errorf("%d levels ran as %v", len(sizes), kernels)
		}
	}
}

func TestOtherProgramsNeedNVRTC(t *testing.T) {
	cudatest.AnyGPU(t)
	t.Setenv(nvrtc.PathVariable, "absent")
	program, _ := cycle(10, 3)
	_, err := compile(openGPU(t), program)
	if err == nil || !strings.Contains(err.Error(), "program cycle has kernels that are not built in: loading NVRTC") {
		t.Errorf("got %v", err)
	}
}
