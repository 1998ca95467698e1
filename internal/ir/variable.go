package ir

import (
	"fmt"
	"unsafe"
)

// Space is an index set. Spaces are told apart by identity, not by size, so that a
// program's kernels never depend on its data.
type Space struct {
	Name string
	Size int
}

// Scalars is the space of single numbers.
var Scalars = &Space{Name: "scalar", Size: 1}

// Variable is a vector on a device.
type Variable struct {
	Name  string
	Space *Space
	// Wide makes the elements float64, and not float32.
	Wide bool
	// Fixed, if not nil, is the variable's value for ever. A device keeps it only
	// while a compiled program uses it.
	Fixed []float32
}

// Variable returns a new variable in the space.
func (s *Space) Variable(name string) *Variable { return &Variable{Name: name, Space: s} }

// Fixed returns a variable that always holds data.
func (s *Space) Fixed(name string, data []float32) *Variable {
	if data == nil {
		data = []float32{}
	}
	return &Variable{Name: name, Space: s, Fixed: data}
}

// Words returns the size of an element in 32-bit words, which is what devices count memory in.
func (v *Variable) Words() int { return Words(v.Wide) }

// Words returns the number of 32-bit words in a float64 if wide, or else in a float32.
func Words(wide bool) int {
	if wide {
		return 2
	}
	return 1
}

// IsWide reports whether T is float64.
func IsWide[T Float]() bool { return unsafe.Sizeof(T(0)) == 8 }

// TypeName returns "float64" if wide, or else "float32".
func TypeName(wide bool) string { return fmt.Sprint("float", 32*Words(wide)) }

// View returns the memory of some floats as another kind of them.
func View[To, From Float](data []From) []To {
	length := uintptr(len(data)) * unsafe.Sizeof(From(0)) / unsafe.Sizeof(To(0))
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(data))), length)
}

// Converted returns data in another precision, or data itself if it has that one.
func Converted[To, From Float](data []From) []To {
	if same, ok := any(data).([]To); ok {
		return same
	}
	converted := make([]To, len(data))
	for i, x := range data {
		converted[i] = To(x)
	}
	return converted
}

// CheckTransfer says why the operation cannot move data to or from v, which may be nil and has
// each element once for each of so many lanes.
func CheckTransfer[T Float](operation string, v *Variable, data []T, lanes int) error {
	switch {
	case v == nil || v.Space == nil:
		return fmt.Errorf("%s: the variable was not made by a Space", operation)
	case v.Fixed != nil:
		return fmt.Errorf("%s: %s is fixed", operation, v.Name)
	case v.Wide != IsWide[T]():
		return fmt.Errorf("%s: %s holds %s, not %s", operation, v.Name, TypeName(v.Wide), TypeName(!v.Wide))
	case len(data) != v.Space.Size*lanes:
		return fmt.Errorf("%s: %s has %d elements, not %d", operation, v.Name, v.Space.Size*lanes, len(data))
	}
	return nil
}
