// Package toolkit says where .ci/install-cuda puts NVIDIA's tools, for the generator
// and the tests. The paths are relative to the module's root.
package toolkit

// Installer is the script that fetches the tools.
const Installer = ".ci/install-cuda"

const wheels = ".tools/cuda/nvidia/"

// The tools of the oldest supported CUDA release, and of the newest.
const (
	NVRTC        = wheels + "cuda_nvrtc/lib/libnvrtc.so.11.2"
	NVRTCHeader  = wheels + "cuda_nvrtc/include/nvrtc.h"
	OldestHeader = wheels + "cuda_runtime/include/cuda.h"
	OldestPtxas  = wheels + "cuda_nvcc/bin/ptxas"
	NewestHeader = wheels + "cu13/include/cuda.h"
	NewestPtxas  = wheels + "cu13/bin/ptxas"
)
