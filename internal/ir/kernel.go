package ir

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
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
	Scan                    // Function(A, Buffer[h]), where row h is before i on its line; Min adds B to Buffer[h]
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
//
// The exception is a kernel with a Scan, which runs along the launch's Lines. It only reads the
// Scan's operands and stores its result. At the start of a line, Buffer[h] is Function's identity.
type Kernel struct {
	Code    []Instr
	Buffers int
	// Layouts has the layout of each matrix argument.
	Layouts []Layout
	// Scalar marks a kernel of exactly one row. Only those use Log.
	Scalar bool
	// Wide is nil for a kernel that computes in float32. One that computes in float64 says here
	// which of its buffers hold float64, and converts the others as it loads and stores.
	Wide []bool

	name  string
	named sync.Once
}

// IsWide reports whether the kernel computes in float64.
func (k *Kernel) IsWide() bool { return k.Wide != nil }

// Words returns the size of an element of a buffer, in 32-bit words.
func (k *Kernel) Words(buffer int) int { return Words(k.IsWide() && k.Wide[buffer]) }

// HasWholeSlices reports whether the kernel multiplies by stencils and by nothing else. Its rows
// are then a multiple of SliceRows.
func (k *Kernel) HasWholeSlices() bool {
	return len(k.Layouts) > 0 && !slices.ContainsFunc(k.Layouts, func(l Layout) bool { return !l.IsStencil() })
}

// Scan returns the kernel's Scan, if it has one.
func (k *Kernel) Scan() (Instr, bool) {
	for _, in := range k.Code {
		if in.Op == Scan {
			return in, true
		}
	}
	return Instr{}, false
}

// Launch is a kernel with its arguments. No buffer appears twice.
type Launch struct {
	Kernel   *Kernel
	Space    *Space
	Buffers  []*Variable
	Matrices []*Matrix
	Lines    *Lines // of a kernel with a Scan
}

// Plan is a lowered program: launches that run one after another.
type Plan struct {
	Name     string
	Launches []Launch
	// Temporaries are the buffers that mean nothing between runs.
	Temporaries []*Variable
}

// HasSparse reports whether the plan multiplies by any matrix that is not a stencil.
func (p *Plan) HasSparse() bool {
	return slices.ContainsFunc(p.Launches, func(l Launch) bool {
		return slices.ContainsFunc(l.Kernel.Layouts, func(layout Layout) bool { return !layout.IsStencil() })
	})
}

// Operands returns the values that the instruction uses.
func (in Instr) Operands() []int {
	switch {
	case in.Op == Map && in.Function.Arity() == 2, in.Op == Scan && in.Function == Min:
		return []int{in.A, in.B}
	case in.Op == Map || in.Op == Scan || in.Op == Store || in.Op == Reduce:
		return []int{in.A}
	}
	return nil
}

// Name is a structural hash, usable as an identifier: kernels with the same name
// do the same thing. Back ends find generated code by it.
func (k *Kernel) Name() string {
	k.named.Do(func() {
		sum := sha256.Sum256([]byte(k.String()))
		k.name = fmt.Sprintf("k%x", sum[:6])
	})
	return k.name
}

// String lists the code, an instruction a line.
func (k *Kernel) String() string {
	var b strings.Builder
	if k.Scalar {
		b.WriteString("scalar\n")
	}
	if k.IsWide() {
		b.WriteString("float64")
		for buffer, wide := range k.Wide {
			if !wide {
				fmt.Fprintf(&b, ", b%d in float32", buffer)
			}
		}
		b.WriteByte('\n')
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
		case Scan:
			fmt.Fprintf(&b, "v%d = %v v%d b%d[before i]", i, in.Function, in.A, in.Buffer)
			if in.Function == Min {
				fmt.Fprintf(&b, "+v%d", in.B)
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

// ErrSparseBatch is a batched device's answer to a matrix with column indices.
var ErrSparseBatch = errors.New("a batch can multiply only by stencils")

// InUse is a device's answer to freeing a variable too soon.
func InUse(v *Variable) error { return fmt.Errorf("cannot free %s: an open program uses it", v.Name) }
