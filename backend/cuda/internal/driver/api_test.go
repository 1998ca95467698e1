package driver

import (
	"fmt"
	"testing"
	"unsafe"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudatest"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/toolkit"
)

func TestBindingMatchesTheHeaders(t *testing.T) {
	var node kernelNode
	var facts []string
	for name, value := range map[string]uintptr{
		"CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR":         AttributeCapabilityMajor,
		"CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR":         AttributeCapabilityMinor,
		"CU_STREAM_NON_BLOCKING":                               StreamNonBlocking,
		"CU_JIT_ERROR_LOG_BUFFER":                              jitErrorLogBuffer,
		"CU_JIT_ERROR_LOG_BUFFER_SIZE_BYTES":                   jitErrorLogBufferSize,
		"CUDA_ERROR_OUT_OF_MEMORY":                             OutOfMemory,
		"CUDA_ERROR_STUB_LIBRARY":                              StubLibrary,
		"CUDA_ERROR_NO_DEVICE":                                 NoDevice,
		"offsetof(CUDA_KERNEL_NODE_PARAMS_v1, func)":           unsafe.Offsetof(node.function),
		"offsetof(CUDA_KERNEL_NODE_PARAMS_v1, gridDimX)":       unsafe.Offsetof(node.grid),
		"offsetof(CUDA_KERNEL_NODE_PARAMS_v1, blockDimX)":      unsafe.Offsetof(node.block),
		"offsetof(CUDA_KERNEL_NODE_PARAMS_v1, sharedMemBytes)": unsafe.Offsetof(node.sharedBytes),
		"offsetof(CUDA_KERNEL_NODE_PARAMS_v1, kernelParams)":   unsafe.Offsetof(node.parameters),
		"offsetof(CUDA_KERNEL_NODE_PARAMS_v1, extra)":          unsafe.Offsetof(node.extra),
	} {
		facts = append(facts, fmt.Sprint(name, " == ", value))
	}
	cudatest.CheckPrototypes(t, cudatest.Tool(t, toolkit.OldestHeader), nil, facts, API{}, errorTexts{})
	// With this macro a header declares the superseded symbols that its driver still has.
	cudatest.CheckPrototypes(t, cudatest.Tool(t, toolkit.NewestHeader), []string{"-D__CUDA_API_VERSION_INTERNAL"},
		facts, API{}, errorTexts{})
}
