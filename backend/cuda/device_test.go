package cuda

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudatest"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/driver"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/catalog"
	"github.com/tsgpu/tsgpu/internal/compute"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/internal/testing/backendtest"
	"github.com/tsgpu/tsgpu/lowering"
)

// checkSelfCheckProgram runs the program that has every operation, against the oracle.
func checkSelfCheckProgram(d backend.Device) error {
	program := compute.SelfCheckProgram()
	plan, err := lowering.Lower(program)
	if err != nil {
		return err
	}
	values := graphops.Values{}
	for _, a := range ir.Of(program).Assignments {
		values[ir.As[graphops.Variable](a.Variable)] = make([]float32, a.Variable.Space.Size)
	}
	return backendtest.CheckPlan(d, plan, program, values)
}

func compile(d backend.Device, program *graphops.Program) (backend.Program, error) {
	s := compute.Session{Device: d}
	return s.Compile(program), s.Err()
}

// shippedProduct returns a shipped kernel with a matrix.
var shippedProduct = sync.OnceValue(func() *ir.Kernel {
	kernels, _ := catalog.Kernels() // other tests report its error
	return kernels[slices.IndexFunc(kernels, func(k *ir.Kernel) bool {
		return slices.Contains(k.Layouts, ir.Weighted) && !k.IsWide()
	})]
})

func wholeLife() error {
	d, err := Open()
	if err != nil {
		return err
	}
	kernel := shippedProduct()
	return cmp.Or(backendtest.CheckKernel(d, kernel, 20, 1), d.Close(), Release())
}

func TestAFailureAtEachCallIsAnErrorAndLeaksNothing(t *testing.T) {
	standIn := cudatest.Attach(t, cudatest.Machine{})
	check(t, wholeLife())
	calls := standIn.Trace().Where(cudatest.Event.IsCall)
	for i, call := range calls {
		for _, sticks := range []bool{false, true} {
			if sticks {
				standIn.FailFrom(i + 1)
			} else {
				standIn.FailOnce(i + 1)
			}
			err := wholeLife()
			if failure, ok := errors.AsType[*driver.Error](err); !ok || failure.Call != call.Name ||
				!strings.Contains(err.Error(), "CUDA_ERROR_") {
				t.Errorf("call %d, %s, failed, and the error is %v", i, call.Name, err)
			}
			if held := standIn.Held(); len(held) > 0 {
				t.Fatalf("call %d, %s, failed, and %v are left", i, call.Name, held)
			}
			// Where the context is broken or out of reach, only destroying it frees anything.
			if standIn.Trace().Count(cudatest.Reclaimed) > 0 && !sticks && call.Name != "cuCtxPushCurrent" {
				t.Errorf("call %d, %s, failed, and something was left to the context's end", i, call.Name)
			}
		}
	}
}

func TestOutOfMemorySaysHowMuch(t *testing.T) {
	standIn := cudatest.Attach(t, cudatest.Machine{Memory: 1 << 20})
	d := openGPU(t)
	before := standIn.Held()
	v := graphops.NewSpace("nodes", 3<<18).Variable("x")
	err := d.Write(v, make([]float32, v.Space().Size()))
	if want := "needs at least 3.0 MiB, and Stand-in 0 has 1.0 MiB of its 1.0 MiB to spare"; err == nil ||
		!strings.Contains(err.Error(), want) {
		t.Errorf("got %v", err)
	}
	if after := standIn.Held(); !slices.Equal(after, before) {
		t.Errorf("holds %v", after)
	}

	launch, _ := backendtest.RandomLaunch(reducingKernel(t), 1<<18, 1)
	_, err = d.Compile(backendtest.PlanOf(launch))
	var mebibytes float64
	if amount := regexp.MustCompile(`at least (\S+) MiB`).FindStringSubmatch(fmt.Sprint(err)); amount != nil {
		_, _ = fmt.Sscan(amount[1], &mebibytes) // leaves 0 if it fails
	}
	if mebibytes < 1 {
		t.Errorf("got %v", err)
	}
	check(t, checkSelfCheckProgram(d))
}

// productPlan returns a shipped kernel's launch with a matrix and a fixed variable.
func productPlan(rows int) (backend.Plan, graphops.Values64) {
	kernel := shippedProduct()
	launch, values := backendtest.RandomLaunch(kernel, rows, 1)
	input := launch.Buffers[kernel.Code[slices.IndexFunc(kernel.Code,
		func(in ir.Instr) bool { return in.Op == ir.Product })].Buffer]
	input.Fixed = ir.Converted[float32](values[ir.As[graphops.Variable](input)])
	delete(values, ir.As[graphops.Variable](input))
	return backendtest.PlanOf(launch), values
}

func TestProgramsShareConstantsAndUploadOnce(t *testing.T) {
	standIn := cudatest.Attach(t, cudatest.Machine{})
	d := openGPU(t)
	plan, values := productPlan(2000)
	first, err := d.Compile(plan)
	check(t, err)
	if uploads := standIn.Trace().Count(cudatest.Upload); uploads != 1 {
		t.Errorf("%d uploads for new constants", uploads)
	}
	second, err := d.Compile(plan)
	check(t, err)
	check(t, first.Close())
	check(t, second.Run(25))
	trace := standIn.Trace()
	if len(trace.Where(cudatest.Event.IsTransfer)) != 0 || len(trace.Where(cudatest.Event.IsKernel)) != 25 {
		t.Errorf("a second program and its 25 runs made %v", trace)
	}
	check(t, second.Close())
	held := uint64(0)
	for v := range values {
		held += wordBytes * uint64(vectorWords(ir.Of(v), 1))
	}
	if got := d.(*device).held; got != held {
		t.Errorf("%d bytes outlive the programs, for variables of %d", got, held)
	}
}

func TestASecondDevicePaysNoStartUp(t *testing.T) {
	standIn := cudatest.Attach(t, cudatest.Machine{})
	startUp := func() (calls int) {
		d, err := Open()
		check(t, err)
		check(t, cmp.Or(backendtest.CheckKernel(d, shippedProduct(), 20, 1), d.Close()))
		trace := standIn.Trace()
		return trace.Count("cuDevicePrimaryCtxRetain") + trace.Count("cuModuleLoadDataEx") + trace.Count("cuMemAlloc")
	}
	if first, second := startUp(), startUp(); first < 3 || second != 0 || !Ready() {
		t.Errorf("%d and then %d calls made a context, a module or memory; ready: %v", first, second, Ready())
	}
	d := openGPU(t)
	check(t, Release())
	check(t, backendtest.CheckKernel(d, shippedProduct(), 20, 1))
	if check(t, d.Close()); Ready() || len(standIn.Held()) > 0 {
		t.Errorf("a release left %v", standIn.Held())
	}
}

func TestThePoolMakesRoom(t *testing.T) {
	cudatest.Attach(t, cudatest.Machine{Memory: 1 << 20})
	d := openGPU(t)
	for _, size := range []int{50 << 10, 240 << 10} {
		v := graphops.NewSpace("nodes", size).Variable("x")
		check(t, cmp.Or(d.Write(v, make([]float32, size)), d.Free(v)))
	}
}

func TestPrepareDoesNotWaitForTheDriverOnceCancelled(t *testing.T) {
	standIn := cudatest.Attach(t, cudatest.Machine{})
	d := openGPU(t).(*device)
	standIn.Trace()
	// The driver's compiler stays busy, with another module, until Prepare has returned.
	ctx, cancel := context.WithCancel(t.Context())
	_, err := d.context.Module("slow", func() (string, error) {
		go func() {
			for standIn.Trace().Count("cuCtxPushCurrent") < 1 {
				runtime.Gosched()
			}
			cancel()
		}()
		return "", Prepare(ctx)
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	// It finishes in the background, and closes its device.
	for streams := 2; !Ready() || streams > 1; runtime.Gosched() {
		streams = strings.Count(fmt.Sprint(standIn.Held()), "cuStreamCreate")
	}
}

func TestADeviceSurvivesMovingBetweenThreads(t *testing.T) {
	cudatest.AnyGPU(t)
	d := openGPU(t)
	for range 4 {
		var done sync.WaitGroup
		done.Go(func() {
			runtime.LockOSThread() // never unlocked, so the thread ends with the goroutine
			if err := checkSelfCheckProgram(d); err != nil {
				t.Error(err)
			}
		})
		done.Wait()
	}
}

func TestDevicesShareAGPU(t *testing.T) {
	cudatest.AnyGPU(t)
	var done sync.WaitGroup
	for range 4 {
		done.Go(func() {
			if err := wholeLife(); err != nil {
				t.Error(err)
			}
		})
	}
	done.Wait()
}

func TestVariables(t *testing.T) {
	cudatest.AnyGPU(t)
	d := openGPU(t)
	space := graphops.NewSpace("nodes", 100)
	v, want, got := space.Variable("x"), make([]float32, space.Size()), slices.Repeat([]float32{1}, space.Size())
	if check(t, d.Read(v, got)); !slices.Equal(got, want) {
		t.Errorf("a new variable is %v", got)
	}
	for i := range want {
		want[i] = rand.Float32()
	}
	check(t, d.Write(v, want))
	if check(t, d.Read(v, got)); !slices.Equal(got, want) {
		t.Errorf("read %v, wrote %v", got, want)
	}
	if d.Write(v, want[1:]) == nil || d.Write(space.Fixed("y", want), want) == nil {
		t.Error("a short write, or one to a fixed variable, was taken")
	}
}

func TestCloseFreesOpenProgramsAndEndsTheirUse(t *testing.T) {
	standIn := cudatest.Attach(t, cudatest.Machine{})
	d := openGPU(t)
	empty, err := d.Compile(backendtest.PlanOf())
	check(t, err)
	check(t, empty.Run(3))
	program, err := compile(d, compute.SelfCheckProgram())
	check(t, err)
	check(t, d.Close())
	check(t, Release())
	if standIn.Trace().Count(cudatest.Reclaimed) > 0 {
		t.Error("something was left to the context's end")
	}
	if err := program.Run(1); !errors.Is(err, errClosed) {
		t.Errorf("got %v", err)
	}
	check(t, program.Close())
}
