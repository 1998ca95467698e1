package cuda_test

import (
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/backend/cuda"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudatest"
)

func TestCUDARunsTheFlux(t *testing.T) {
	cudatest.AnyGPU(t)
	a, b := gpuBlobs(16)
	options := tsgpu.EMDOptions{Options: tsgpu.Options{Backend: cuda.Name, Eps: 0.05}}
	r, err := tsgpu.EuclideanEMD(t.Context(), a, b, options)
	if err != nil || r.Backend != cuda.Name || !slices.Equal(r.Stages, []string{"flux"}) {
		t.Fatalf("got %+v, %v", r, err)
	}
	bounds, err := tsgpu.VerifyEuclideanEMD(t.Context(), a, b, r.Moves, r.Potential, options)
	if err != nil || bounds.Gap > options.Eps {
		t.Errorf("[%v, %v] is verified as %+v, %v", r.LowerBound, r.Cost, bounds, err)
	}
}
