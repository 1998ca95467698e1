package ir

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"strings"
)

// Opcode is the kind of an instruction.
type Opcode uint8

// The instructions, as run for row i. All but Store and Reduce define a value,
// which later ones name by its position in the code.
const (
	Load      Opcode = iota // Buffer[i]
	Broadcast               // Buffer[0]
	Const                   // Constant
	Product                 // row i of Matrix, times Buffer
	Map                     // Function(A, B)
	Store                   // Buffer[i] = A
	Reduce                  // Buffer[0] = A folded over all rows with Function
)

// Instr is one instruction. Buffer and Matrix index the launch's arguments.
type Instr struct {
	Op       Opcode
	Function Function
	A, B     int
	Buffer   int
	Matrix   int
	Constant float32
}

// Kernel is straight-line code that runs once for each row, in any order. It
// knows no sizes. It never writes a buffer that it reads across rows (by Product,
// or by Broadcast), and its Stores and Reduces come after everything else.
type Kernel struct {
	Code    []Instr
	Buffers int
	// Layouts has the layout of each matrix argument.
	Layouts []Layout
	// Scalar marks a kernel of exactly one row. Only those use Log.
	Scalar bool
}

// Launch is a kernel with its arguments. No buffer appears twice.
type Launch struct {
	Kernel   *Kernel
	Space    *Space
	Buffers  []*Variable
	Matrices []*Matrix
}

// Plan is a lowered program: launches that run one after another.
type Plan struct {
	Name     string
	Launches []Launch
	// Temporaries are the buffers that mean nothing between runs.
	Temporaries []*Variable
}

// Operands returns the values that the instruction uses.
func (in Instr) Operands() []int {
	switch {
	case in.Op == Map && in.Function.Arity() == 2:
		return []int{in.A, in.B}
	case in.Op == Map || in.Op == Store || in.Op == Reduce:
		return []int{in.A}
	}
	return nil
}

// Name is a structural hash, usable as an identifier: kernels with the same name
// do the same thing. Back ends find generated code by it.
func (k *Kernel) Name() string {
	sum := sha256.Sum256([]byte(k.String()))
	return fmt.Sprintf("k%x", sum[:6])
}

// String lists the code, an instruction a line.
func (k *Kernel) String() string {
	var b strings.Builder
	if k.Scalar {
		b.WriteString("scalar\n")
	}
	for i, in := range k.Code {
		switch in.Op {
		case Load:
			fmt.Fprintf(&b, "v%d = b%d[i]\n", i, in.Buffer)
		case Broadcast:
			fmt.Fprintf(&b, "v%d = b%d[0]\n", i, in.Buffer)
		case Const:
			fmt.Fprintf(&b, "v%d = %v\n", i, in.Constant)
		case Product:
			fmt.Fprintf(&b, "v%d = %v m%d[i] · b%d\n", i, k.Layouts[in.Matrix], in.Matrix, in.Buffer)
		case Map:
			fmt.Fprintf(&b, "v%d = %v", i, in.Function)
			for _, operand := range in.Operands() {
				fmt.Fprintf(&b, " v%d", operand)
			}
			b.WriteByte('\n')
		case Store:
			fmt.Fprintf(&b, "b%d[i] = v%d\n", in.Buffer, in.A)
		case Reduce:
			fmt.Fprintf(&b, "b%d[0] = reduce %v v%d\n", in.Buffer, in.Function, in.A)
		}
	}
	return b.String()
}

// String lists every launch with its arguments and code.
func (p *Plan) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "program %s: %d kernels, %d temporaries\n", p.Name, len(p.Launches), len(p.Temporaries))
	for _, launch := range p.Launches {
		fmt.Fprintf(&b, "\n%s over %s:", launch.Kernel.Name(), launch.Space.Name)
		for i, m := range launch.Matrices {
			fmt.Fprintf(&b, " m%d=%s", i, m.Name)
		}
		for i, v := range launch.Buffers {
			fmt.Fprintf(&b, " b%d=%s", i, v.Name)
		}
		b.WriteByte('\n')
		for line := range strings.Lines(launch.Kernel.String()) {
			b.WriteString("    " + line)
		}
	}
	return b.String()
}

// ErrNoPlan is a device's answer to a zero Plan.
var ErrNoPlan = errors.New("the plan to compile was not made by lowering.Lower")
