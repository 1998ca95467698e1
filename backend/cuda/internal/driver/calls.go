package driver

import (
	"cmp"
	"fmt"
	"runtime"
	"strings"
	"unsafe"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/dynlib"
)

// jitLogBytes holds the first few messages of the driver's PTX compiler.
const jitLogBytes = 1024

// Within calls work with a context current. That is a property of the thread, so
// the goroutine stays on its thread meanwhile, and leaves it as it found it.
func (api *API) Within(context Context, work func() error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if err := api.CtxPushCurrent(context); err != nil {
		return err
	}
	err := work()
	return cmp.Or(err, api.CtxPopCurrent(&context))
}

// LoadPTX compiles a module for the current context. An error has the compiler's log.
func (api *API) LoadPTX(ptx string) (Module, error) {
	log := make([]byte, jitLogBytes)
	var pinner runtime.Pinner
	defer pinner.Unpin()
	pinner.Pin(&log[0])
	keys := []int32{jitErrorLogBuffer, jitErrorLogBufferSize}
	values := []uintptr{uintptr(unsafe.Pointer(&log[0])), jitLogBytes}
	image := append([]byte(ptx), 0)
	var module Module
	err := api.ModuleLoadDataEx(&module, unsafe.Pointer(&image[0]), uint32(len(keys)), &keys[0], &values[0])
	if words := strings.Fields(dynlib.Text(log)); err != nil && len(words) > 0 {
		err = fmt.Errorf("%w: %s", err, strings.Join(words, " "))
	}
	return module, err
}

// Launch is a one-dimensional launch of a kernel whose only parameter is a struct.
type Launch struct {
	Function        Function
	Blocks, Threads int
	Parameter       []uint64
}

// Chain returns a graph, ready to launch, that runs the kernels one after another.
func (api *API) Chain(launches []Launch) (GraphExec, error) {
	var graph Graph
	if err := api.GraphCreate(&graph, 0); err != nil {
		return 0, err
	}
	var last *GraphNode
	var err error
	for i := 0; i < len(launches) && err == nil; i++ {
		last, err = api.addKernel(graph, last, launches[i])
	}
	var exec GraphExec
	if err == nil {
		err = api.GraphInstantiate(&exec, graph, 0)
	}
	if err != nil {
		return 0, cmp.Or(err, api.GraphDestroy(graph))
	}
	if err := api.GraphDestroy(graph); err != nil {
		return 0, cmp.Or(err, api.GraphExecDestroy(exec))
	}
	return exec, nil
}

// addKernel adds a node that waits for after, unless that is nil. The driver copies
// the parameter before it returns.
func (api *API) addKernel(graph Graph, after *GraphNode, launch Launch) (*GraphNode, error) {
	parameter := unsafe.Pointer(&launch.Parameter[0])
	var pinner runtime.Pinner
	defer pinner.Unpin()
	pinner.Pin(parameter)
	pinner.Pin(&parameter)
	var dependencies uint64
	if after != nil {
		dependencies = 1
	}
	node := new(GraphNode)
	return node, api.GraphAddKernelNode(node, graph, after, dependencies, &kernelNode{
		function:   launch.Function,
		grid:       [3]uint32{uint32(launch.Blocks), 1, 1},
		block:      [3]uint32{uint32(launch.Threads), 1, 1},
		parameters: &parameter,
	})
}

// Upload copies data to the device, and waits for it. It goes by the stream because
// a plain cuMemcpyHtoD may return early, and a non-blocking stream does not wait for that.
func Upload[T float32 | float64 | uint32](api *API, stream Stream, to Address, data []T) error {
	return transfer(api, stream, data, func(host unsafe.Pointer, bytes uint64) error {
		return api.MemcpyHtoDAsync(to, host, bytes, stream)
	})
}

// Download fills data from the device, and waits for it.
func Download[T float32 | float64](api *API, stream Stream, from Address, data []T) error {
	return transfer(api, stream, data, func(host unsafe.Pointer, bytes uint64) error {
		return api.MemcpyDtoHAsync(host, from, bytes, stream)
	})
}

func transfer[T float32 | float64 | uint32](
	api *API, stream Stream, data []T, start func(host unsafe.Pointer, bytes uint64) error,
) error {
	if len(data) == 0 {
		return nil
	}
	var pinner runtime.Pinner
	defer pinner.Unpin()
	pinner.Pin(&data[0])
	if err := start(unsafe.Pointer(&data[0]), uint64(len(data))*uint64(unsafe.Sizeof(data[0]))); err != nil {
		return err
	}
	return api.StreamSynchronize(stream)
}
