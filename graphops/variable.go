// Package graphops is a language of vector operations on a graph, recorded as a gorgonia
// expression graph. The boosters are written in it, and so can an iteration of your own be:
// package lowering compiles a [Program], and a device of package cpu or cuda runs it.
//
// Vectors are float32, or float64 where a program asks for that. The types are small handles, to be
// copied and compared freely.
package graphops

import "github.com/tsgpu/tsgpu/internal/ir"

type (
	spaceHandle    = ir.Handle[ir.Space]
	variableHandle = ir.Handle[ir.Variable]
)

// Space is an index set, such as a graph's nodes. Two spaces of one size are still different,
// so a vector on the nodes can never be taken for one on the edges.
type Space struct{ spaceHandle }

// Scalars is the space of single numbers. They combine with any vector.
var Scalars = ir.As[Space](ir.Scalars)

// NewSpace returns a space of so many elements. The name is for listings and errors.
func NewSpace(name string, size int) Space { return ir.As[Space](&ir.Space{Name: name, Size: size}) }

// Size returns the number of elements.
func (s Space) Size() int { return ir.Of(s).Size }

// Variable is a vector that lives on a device, where programs share it. It starts as zeros.
type Variable struct{ variableHandle }

// Variable returns a new variable in the space.
func (s Space) Variable(name string) Variable { return ir.As[Variable](ir.Of(s).Variable(name)) }

// Variable64 returns a new variable of float64 in the space.
func (s Space) Variable64(name string) Variable {
	return ir.As[Variable](&ir.Variable{Name: name, Space: ir.Of(s), Wide: true})
}

// Fixed returns a variable that always holds data, which must not change afterwards.
func (s Space) Fixed(name string, data []float32) Variable {
	return ir.As[Variable](ir.Of(s).Fixed(name, data))
}

// Space returns the variable's space.
func (v Variable) Space() Space { return ir.As[Space](ir.Of(v).Space) }
