// Package driver binds the part of the CUDA driver API that the back end uses.
package driver

import (
	"structs"
	"unsafe"
)

type (
	// Device is a GPU.
	Device int32
	// Context owns all the handles below, and device memory.
	Context uintptr
	// Stream is a queue of work.
	Stream uintptr
	// Module is loaded PTX.
	Module uintptr
	// Function is a kernel of a module.
	Function uintptr
	// Graph is launches and their order, under construction.
	Graph uintptr
	// GraphNode is one launch of a Graph.
	GraphNode uintptr
	// GraphExec is a Graph made ready to launch. It outlives that Graph.
	GraphExec uintptr
)

// Address is a place in device memory, in bytes.
type Address = uint64

// Constants of cuda.h.
const (
	AttributeCapabilityMajor = 75
	AttributeCapabilityMinor = 76
	StreamNonBlocking        = 1
	jitErrorLogBuffer        = 5
	jitErrorLogBufferSize    = 6
)

// API has the functions as CUDA 11.8 names them; later drivers keep those symbols.
// Every failure is an *Error.
type API struct {
	Init               func(flags uint32) error                                 `c:"cuInit"`
	DriverGetVersion   func(version *int32) error                               `c:"cuDriverGetVersion"`
	DeviceGetCount     func(count *int32) error                                 `c:"cuDeviceGetCount"`
	DeviceGet          func(device *Device, ordinal int32) error                `c:"cuDeviceGet"`
	DeviceGetName      func(name *byte, room int32, device Device) error        `c:"cuDeviceGetName"`
	DeviceGetAttribute func(value *int32, attribute int32, device Device) error `c:"cuDeviceGetAttribute"`
	DeviceTotalMem     func(bytes *uint64, device Device) error                 `c:"cuDeviceTotalMem_v2"`

	PrimaryCtxRetain  func(context *Context, device Device) error `c:"cuDevicePrimaryCtxRetain"`
	PrimaryCtxRelease func(device Device) error                   `c:"cuDevicePrimaryCtxRelease_v2"`
	CtxPushCurrent    func(context Context) error                 `c:"cuCtxPushCurrent_v2"`
	CtxPopCurrent     func(context *Context) error                `c:"cuCtxPopCurrent_v2"`

	StreamCreate      func(stream *Stream, flags uint32) error `c:"cuStreamCreate"`
	StreamSynchronize func(stream Stream) error                `c:"cuStreamSynchronize"`
	StreamDestroy     func(stream Stream) error                `c:"cuStreamDestroy_v2"`

	MemGetInfo      func(free, total *uint64) error                                          `c:"cuMemGetInfo_v2"`
	MemAlloc        func(address *Address, bytes uint64) error                               `c:"cuMemAlloc_v2"`
	MemFree         func(address Address) error                                              `c:"cuMemFree_v2"`
	MemsetD32Async  func(to Address, word uint32, words uint64, stream Stream) error         `c:"cuMemsetD32Async"`
	MemcpyHtoDAsync func(to Address, from unsafe.Pointer, bytes uint64, stream Stream) error `c:"cuMemcpyHtoDAsync_v2"`
	MemcpyDtoHAsync func(to unsafe.Pointer, from Address, bytes uint64, stream Stream) error `c:"cuMemcpyDtoHAsync_v2"`

	ModuleLoadDataEx  func(module *Module, image unsafe.Pointer, options uint32, keys *int32, values *uintptr) error `c:"cuModuleLoadDataEx"`
	ModuleGetFunction func(function *Function, module Module, name string) error                                     `c:"cuModuleGetFunction"`
	ModuleUnload      func(module Module) error                                                                      `c:"cuModuleUnload"`

	GraphCreate        func(graph *Graph, flags uint32) error                                                       `c:"cuGraphCreate"`
	GraphAddKernelNode func(node *GraphNode, graph Graph, after *GraphNode, count uint64, kernel *kernelNode) error `c:"cuGraphAddKernelNode"`
	GraphInstantiate   func(exec *GraphExec, graph Graph, flags uint64) error                                       `c:"cuGraphInstantiateWithFlags"`
	GraphDestroy       func(graph Graph) error                                                                      `c:"cuGraphDestroy"`
	GraphLaunch        func(exec GraphExec, stream Stream) error                                                    `c:"cuGraphLaunch"`
	GraphExecDestroy   func(exec GraphExec) error                                                                   `c:"cuGraphExecDestroy"`
}

// errorTexts describes the status codes. Both leave text nil for an unknown one.
type errorTexts struct {
	Name        func(code int32, text **byte) int32 `c:"cuGetErrorName"`
	Description func(code int32, text **byte) int32 `c:"cuGetErrorString"`
}

// kernelNode is CUDA_KERNEL_NODE_PARAMS_v1.
type kernelNode struct {
	_           structs.HostLayout
	function    Function
	grid, block [3]uint32
	sharedBytes uint32
	parameters  *unsafe.Pointer
	extra       *unsafe.Pointer
}
