package cudatest

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudac"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/driver"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/nvrtc"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/toolkit"
)

// faults are kernels over 64 floats in x, by the complaint that each must draw.
var faults = []struct {
	body    string
	threads int
	want    string
}{
	{"a.x[threadIdx.x] = __shfl_xor_sync(~0u, threadIdx.x, 1); __syncthreads();", 64, ""},
	{"a.x[threadIdx.x + 1] = 0;", 64, "thread 63: access outside any allocation"},
	{"a.x[0] = a.x[(int)threadIdx.x - 1];", 64, "thread 0: access outside any allocation"},
	{"a.x[0] = *a.stray;", 64, "access outside device memory"},
	{"tile[threadIdx.x] = 0;", 64, "thread 32: access outside device memory"},
	{"*(float*)((char*)a.x + 2) = 0;", 64, "misaligned"},
	{"a.x[0] = 1; __syncthreads(); a.x[1] = __ldg(a.x);", 64, "__ldg of what this launch wrote"},
	{"if (threadIdx.x < 32) __syncthreads();", 64, "the warps of a block part ways"},
	{"if (threadIdx.x % 2) a.x[0] = __shfl_xor_sync(~0u, 1.0f, 1);", 64, "the lanes of a warp part ways"},
	{"a.x[0] = 0;", 96, "needs p->blockDimX >= 1 && p->blockDimX <="},
}

// The other tests are worth only as much as the stand-in's strictness.
func TestTheStandInCatchesFaults(t *testing.T) {
	s := Attach(t, Machine{})
	source := "struct Args { float *x, *stray; };\n__shared__ float tile[32];\n"
	for i, fault := range faults {
		source += fmt.Sprintf("extern \"C\" __global__ void __launch_bounds__(64) f%d(const Args a) { %s }\n", i, fault.body)
	}
	s.Provide(source)
	compiler, err := nvrtc.Load(Tool(t, toolkit.NVRTC))
	check(t, err)
	ptx, err := compiler.Compile(source, cudac.OldestCapability)
	check(t, err)
	api, err := driver.Load()
	check(t, err)
	check(t, api.Init(0))

	for i, fault := range faults {
		var context driver.Context
		check(t, api.PrimaryCtxRetain(&context, 0))
		err := api.Within(context, func() error {
			return launch(t, api, cudac.Stamp(source)+ptx, fmt.Sprint("f", i), fault.threads)
		})
		if misuses := s.Misuses(); !strings.Contains(misuses, fault.want) || (err == nil) != (fault.want == "") {
			t.Errorf("%s\ngave %v, and %q", fault.body, err, misuses)
		}
		check(t, api.PrimaryCtxRelease(0))
	}

	var address driver.Address
	if err := api.MemAlloc(&address, 4); err == nil || !strings.Contains(s.Misuses(), "needs current()") {
		t.Errorf("with no context: %v", err)
	}
	if s.Trace().Count(Reclaimed) != len(faults) {
		t.Error("the leaks went unseen")
	}
}

// launch frees nothing.
func launch(t *testing.T, api *driver.API, ptx, name string, threads int) error {
	module, err := api.LoadPTX(ptx)
	check(t, err)
	var stream driver.Stream
	var function driver.Function
	var x driver.Address
	check(t, cmp.Or(api.StreamCreate(&stream, driver.StreamNonBlocking), api.ModuleGetFunction(&function, module, name),
		api.MemAlloc(&x, 64*4)))
	graph, err := api.Chain([]driver.Launch{
		{Function: function, Blocks: 1, Threads: threads, Parameter: []uint64{x, 4096}},
	})
	if err != nil {
		return err
	}
	return cmp.Or(api.GraphLaunch(graph, stream), api.StreamSynchronize(stream))
}
