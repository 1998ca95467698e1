// Package pipe is the protocol between the Python package and `tsgpu serve`.
//
// A message is a set of named fields. Both ends are on one machine, so numbers
// are in its byte order, and an array travels as it lies in memory.
//
//	message = "tsgp" version:u32 length:u32 head payload
//	head    = length bytes of: name:text kind:u8 value
//	text    = length:u32 bytes
//	value   = text                  if kind is 't'
//	        | f64                   if kind is 'n'
//	        | axes:u8 extent:u64…   if kind is 'd' (float64), 'i' (int32) or 'B' (byte)
//	payload = the arrays' elements, row-major, in the order of the head
//
// python/tsgpu/_wire.py is the other end.
package pipe

import "unsafe"

// Version rises with every change that the other end could misread.
const Version = 1

const (
	magic      = "tsgp"
	prefixSize = 12
)

// The limits on a message.
const (
	maxHead = 1 << 20
	// maxElements, in all arrays together, admits a graph of network.MaxEdges with all its columns.
	maxElements = 1 << 32
)

// The kinds of field. Those of arrays are NumPy's own codes.
const (
	kindText    = 't'
	kindNumber  = 'n'
	kindFloats  = 'd'
	kindIndices = 'i'
	kindBytes   = 'B'
)

// Message maps names to values, each a string, a float64 or an Array.
type Message map[string]any

// Element is what an Array may hold.
type Element interface{ float64 | int32 | byte }

// Array is a row-major array. The product of Shape is the length of Values.
type Array[T Element] struct {
	Shape  []int
	Values []T
}

// Vector returns the values as an array with one axis.
func Vector[T Element](values []T) Array[T] { return Array[T]{[]int{len(values)}, values} }

// memoryOf returns the bytes of the values, not a copy.
func memoryOf[T Element](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(T(0))))
}
