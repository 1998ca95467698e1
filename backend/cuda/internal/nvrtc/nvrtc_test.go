package nvrtc

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudatest"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/toolkit"
)

func TestBindingMatchesTheHeader(t *testing.T) {
	cudatest.CheckPrototypes(t, cudatest.Tool(t, toolkit.NVRTCHeader), nil, nil, api{})
}

func TestCompile(t *testing.T) {
	t.Setenv(PathVariable, cudatest.Tool(t, toolkit.NVRTC))
	compiler, err := Find()
	if err != nil {
		t.Fatal(err)
	}
	const source = `extern "C" __global__ void f(float* x) { x[0] = x[1] * x[2] + x[3]; }`
	for _, c := range []struct {
		source     string
		capability int
		want       string // in the PTX, or in the error
	}{
		{source, 86, ".target sm_86"},
		{source, 120, ".target sm_90"},
		{source, 86, "mul.rn.f32"}, // a rounding that the driver may not fuse away
		{source, 30, "too new for a GPU of compute capability 3.0"},
		{"void f() { oops; }", 86, `NVRTC_ERROR_COMPILATION: kernels.cu(1)`},
	} {
		got, err := compiler.Compile(c.source, c.capability)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("no %q in:\n%s", c.want, got)
		}
	}
}

func TestAWrongPathIsAnError(t *testing.T) {
	t.Setenv(PathVariable, filepath.Join(t.TempDir(), "absent"))
	if _, err := Find(); err == nil || !strings.Contains(err.Error(), "loading NVRTC") {
		t.Errorf("got %v", err)
	}
}
