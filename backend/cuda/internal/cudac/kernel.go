package cudac

import (
	"fmt"
	"math"
	"strconv"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// The prelude's names for the IR's.
var (
	functions = map[ir.Function]string{
		ir.Copy: "v%d",
		ir.Neg:  "-v%d",
		ir.Abs:  "magnitude(v%d)",
		ir.Sqrt: "root(v%d)",
		ir.Exp:  "clamped_exp(v%d)",
		ir.Log:  "logarithm(v%d)",
		ir.Sign: "sign_of(v%d)",
		ir.Add:  "v%d + v%d",
		ir.Sub:  "v%d - v%d",
		ir.Mul:  "v%d * v%d",
		ir.Div:  "v%d / v%d",
		ir.Min:  "smaller(v%d, v%d)",
		ir.Max:  "larger(v%d, v%d)",
	}
	types   = map[bool]string{false: "float", true: "double"}
	folds   = map[ir.Function]string{ir.Add: "Sum", ir.Max: "Max"}
	layouts = map[ir.Layout]string{
		ir.Weighted:    "Weighted",
		ir.Signed:      "Signed",
		ir.Stencil:     "Stencil",
		ir.StencilDown: "StencilDown",
		ir.StencilUp:   "StencilUp",
	}
)

// kernel writes a kernel's arguments, its loop over the rows, and its entry point.
func (w *writer) kernel(k *ir.Kernel) {
	name := k.Name()
	w.line("")
	w.open("struct %s_args", name)
	w.line("unsigned rows, lane_bits;")
	w.line("unsigned* meetings;")
	scan, scanning := k.Scan()
	if scanning {
		w.line("Lines lines;")
	}
	for i, layout := range k.Layouts {
		w.line("%s m%d;", layouts[layout], i)
	}
	for i := range k.Buffers {
		w.line("%s* b%d;", types[k.Words(i) == 2], i)
	}
	w.close(";\n")

	w.open("__device__ __forceinline__ void %s_rows(const %[1]s_args& a)", name)
	w.beforeRows(k)
	if scanning {
		w.lines(k, scan)
	} else {
		w.rows(k)
	}
	w.afterRows(k)
	w.close("\n")
	w.line(`extern "C" __global__ void __launch_bounds__(%d, 1) %s(const %[2]s_args a) { %[2]s_rows(a); }`, BlockThreads,
		name)
}

func (w *writer) beforeRows(k *ir.Kernel) {
	w.line("typedef %s real;", types[k.IsWide()])
	w.line("const unsigned rows = a.rows;")
	for v, in := range k.Code {
		switch in.Op {
		case ir.Const:
			w.line("const real v%d = %s;", v, literal(in.Constant))
		case ir.Broadcast:
			w.line("const real v%d = a.b%d[lane_of(first_row(), a.lane_bits)];", v, in.Buffer)
		case ir.Reduce:
			w.line("real r%d = %s::identity();", v, folds[in.Function])
		}
	}
}

// rows writes the loop. Sliced products need whole warps, so they come before the
// test for the last row; they read only buffers that the kernel does not write.
func (w *writer) rows(k *ir.Kernel) {
	needsWarp := func(in ir.Instr) bool { return in.Op == ir.Product && !k.Layouts[in.Matrix].IsStencil() }
	w.line("#pragma unroll 1")
	w.open("for (unsigned i = first_row(); i < whole_warps(rows); i += row_stride())")
	for v, in := range k.Code {
		if needsWarp(in) {
			w.instruction(v, in)
		}
	}
	w.open("if (i < rows)")
	for v, in := range k.Code {
		if !needsWarp(in) {
			w.instruction(v, in)
		}
	}
	w.close("")
	w.close("")
}

// lines writes the loop of a scan: the thread of a line's first row walks all of it.
func (w *writer) lines(k *ir.Kernel, scan ir.Instr) {
	w.line("#pragma unroll 1")
	w.open("for (unsigned first = first_row(); first < rows; first += row_stride())")
	w.line("real carried = %s;", literal(scan.Function.Identity()))
	w.line("const unsigned shift = (unsigned)a.lines.shift << a.lane_bits;")
	w.open("for (unsigned i = first, left = line_length(a.lines, first >> a.lane_bits); left > 0; left--, i += shift)")
	for v, in := range k.Code {
		w.instruction(v, in)
	}
	w.close("")
	w.close("")
}

func (w *writer) instruction(v int, in ir.Instr) {
	switch in.Op {
	case ir.Load:
		w.line("const real v%d = a.b%d[i];", v, in.Buffer)
	case ir.Product:
		w.line("const real v%d = product<real>(a.m%d, a.b%d, i, a.lane_bits);", v, in.Matrix, in.Buffer)
	case ir.Map:
		operands := []any{in.A, in.B}[:in.Function.Arity()]
		w.line("const real v%d = %s;", v, fmt.Sprintf(functions[in.Function], operands...))
	case ir.Scan:
		if in.Function == ir.Min {
			w.line("const real v%d = carried = smaller(v%d, carried + v%d);", v, in.A, in.B)
		} else {
			w.line("const real v%d = carried = v%d + carried;", v, in.A)
		}
	case ir.Store:
		w.line("a.b%d[i] = v%d;", in.Buffer, in.A)
	case ir.Reduce:
		w.line("r%d = %s::fold(r%[1]d, v%[3]d);", v, folds[in.Function], in.A)
	}
}

func (w *writer) afterRows(k *ir.Kernel) {
	meeting := 0
	for v, in := range k.Code {
		if in.Op == ir.Reduce {
			w.line("reduce<%s>(r%d, a.b%d, meeting_of(a.meetings, %d, a.lane_bits), a.lane_bits);",
				folds[in.Function], v, in.Buffer, meeting)
			meeting++
		}
	}
}

// literal spells a float32 exactly.
func literal(x float32) string {
	if wide := float64(x); math.IsInf(wide, 0) || math.IsNaN(wide) {
		return fmt.Sprintf("__uint_as_float(%#xu)", math.Float32bits(x))
	}
	return strconv.FormatFloat(float64(x), 'e', -1, 32) + "f"
}
