package cuda

import (
	"errors"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudatest"
)

func init() { cudatest.Release = Release }

func TestDevicesSaysWhatItFound(t *testing.T) {
	cudatest.Attach(t, cudatest.Machine{Capabilities: []int{35, 120}, Memory: 24 << 30})
	gpus, err := Devices()
	check(t, err)
	want := []string{
		"GPU 0: Stand-in 0, compute capability 3.5, 24.0 GiB (compute capability 5.0 or later is needed)",
		"GPU 1: Stand-in 1, compute capability 12.0, 24.0 GiB",
	}
	if len(gpus) != 2 || gpus[0].String() != want[0] || gpus[1].String() != want[1] {
		t.Errorf("got %v", gpus)
	}
	if chosen := openGPU(t).(*device).gpu.Index; chosen != 1 {
		t.Errorf("opened GPU %d", chosen)
	}
}

func TestOpenSaysWhyNot(t *testing.T) {
	for want, c := range map[string]struct {
		machine cudatest.Machine
		absent  bool
	}{
		"no NVIDIA GPU: cuInit: CUDA_ERROR_NO_DEVICE":                     {cudatest.Machine{Capabilities: []int{}}, true},
		"compute capability 5.0 or later is needed":                       {cudatest.Machine{Capabilities: []int{37}}, false},
		"the driver is for CUDA 11.4; update it to one for 11.8 or later": {cudatest.Machine{DriverVersion: 11040}, false},
	} {
		t.Run(want, func(t *testing.T) {
			cudatest.Attach(t, c.machine)
			d, err := Open()
			if d != nil || err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, ErrNoGPU) != c.absent {
				t.Errorf("got %v, %v", d, err)
			}
		})
	}
}
