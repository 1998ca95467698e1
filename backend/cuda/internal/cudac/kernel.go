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
		ir.Abs:  "fabsf(v%d)",
		ir.Sqrt: "sqrtf(v%d)",
		ir.Exp:  "clamped_exp(v%d)",
		ir.Log:  "logf(v%d)",
		ir.Sign: "sign_of(v%d)",
		ir.Add:  "v%d + v%d",
		ir.Sub:  "v%d - v%d",
		ir.Mul:  "v%d * v%d",
		ir.Div:  "v%d / v%d",
		ir.Min:  "smaller(v%d, v%d)",
		ir.Max:  "larger(v%d, v%d)",
	}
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
	w.line("word rows;")
	w.line("Meeting* meetings;")
	for i, layout := range k.Layouts {
		w.line("%s m%d;", layouts[layout], i)
	}
	for i := range k.Buffers {
		w.line("float* b%d;", i)
	}
	w.close(";\n")

	w.open("__device__ __forceinline__ void %s_rows(const %[1]s_args& a)", name)
	w.beforeRows(k)
	w.rows(k)
	w.afterRows(k)
	w.close("\n")
	w.line(`extern "C" __global__ void __launch_bounds__(%d, 1) %s(const %[2]s_args a) { %[2]s_rows(a); }`, BlockThreads,
		name)
}

func (w *writer) beforeRows(k *ir.Kernel) {
	w.line("const unsigned rows = a.rows;")
	for v, in := range k.Code {
		switch in.Op {
		case ir.Const:
			w.line("const float v%d = %s;", v, literal(in.Constant))
		case ir.Broadcast:
			w.line("const float v%d = a.b%d[0];", v, in.Buffer)
		case ir.Reduce:
			w.line("float r%d = %s::identity();", v, folds[in.Function])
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

func (w *writer) instruction(v int, in ir.Instr) {
	switch in.Op {
	case ir.Load:
		w.line("const float v%d = a.b%d[i];", v, in.Buffer)
	case ir.Product:
		w.line("const float v%d = product(a.m%d, a.b%d, i);", v, in.Matrix, in.Buffer)
	case ir.Map:
		operands := []any{in.A, in.B}[:in.Function.Arity()]
		w.line("const float v%d = %s;", v, fmt.Sprintf(functions[in.Function], operands...))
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
			w.line("reduce<%s>(r%d, a.b%d, a.meetings + %d);", folds[in.Function], v, in.Buffer, meeting)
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
