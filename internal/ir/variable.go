package ir

import "fmt"

// Space is an index set. Spaces are told apart by identity, not by size, so that a
// program's kernels never depend on its data.
type Space struct {
	Name string
	Size int
}

// Scalars is the space of single numbers.
var Scalars = &Space{Name: "scalar", Size: 1}

// Variable is a float32 vector on a device.
type Variable struct {
	Name  string
	Space *Space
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

// CheckTransfer says why the operation cannot move so many values to or from v, which may be nil.
func (v *Variable) CheckTransfer(operation string, length int) error {
	switch {
	case v == nil || v.Space == nil:
		return fmt.Errorf("%s: the variable was not made by a Space", operation)
	case v.Fixed != nil:
		return fmt.Errorf("%s: %s is fixed", operation, v.Name)
	case length != v.Space.Size:
		return fmt.Errorf("%s: %s has %d elements, not %d", operation, v.Name, v.Space.Size, length)
	}
	return nil
}
