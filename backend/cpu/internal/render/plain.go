package render

import (
	"fmt"
	"go/format"
	"math"
	"strings"

	"github.com/tsgpu/tsgpu/internal/ir"
)

var plainFunctions = map[ir.Function]string{
	ir.Copy: "%s", ir.Neg: "-%s",
	ir.Abs:  "math.Float32frombits(math.Float32bits(%s) &^ (1 << 31))",
	ir.Sqrt: "float32(math.Sqrt(float64(%s)))",
	ir.Exp:  "ir.Exp.Eval(%s, 0)", ir.Log: "ir.Log.Eval(%s, 0)", ir.Sign: "ir.Sign.Eval(%s, 0)",
	ir.Add: "%s + %s", ir.Sub: "%s - %s", ir.Mul: "%s * %s", ir.Div: "%s / %s",
	ir.Min: "min(%s, %s)", ir.Max: "max(%s, %s)",
}

// Plain renders the kernels as Go, one row at a time.
func Plain(kernels []*ir.Kernel) ([]byte, error) {
	var out strings.Builder
	out.WriteString(header +
		"package kernels\n\nimport (\n\"math\"\n\n\"github.com/tsgpu/tsgpu/internal/ir\"\n)\n")
	register(&out, "go", kernels)
	for _, kernel := range kernels {
		plainKernel(&out, kernel)
	}
	return format.Source([]byte(out.String()))
}

// Stubs renders the Go declarations of an instruction set's assembly kernels.
func Stubs(set string, kernels []*ir.Kernel) ([]byte, error) {
	var out strings.Builder
	out.WriteString(header + "package kernels\n")
	register(&out, set, kernels)
	for _, kernel := range kernels {
		fmt.Fprintf(&out, "\n//go:noescape\nfunc %s%s\n", symbol(kernel, set), signature)
	}
	return format.Source([]byte(out.String()))
}

func symbol(kernel *ir.Kernel, set string) string { return kernel.Name() + strings.ToUpper(set) }

func register(out *strings.Builder, set string, kernels []*ir.Kernel) {
	fmt.Fprintf(out, "\nfunc init() {\nGenerated[%q] = map[string]Func{\n", set)
	for _, kernel := range kernels {
		fmt.Fprintf(out, "%q: %s,\n", kernel.Name(), symbol(kernel, set))
	}
	out.WriteString("}\n}\n")
}

func plainKernel(out *strings.Builder, kernel *ir.Kernel) {
	var before, body, after strings.Builder
	sliced, reduction := map[int]bool{}, 0
	rowsOf := func(buffer int) string {
		if !sliced[buffer] {
			sliced[buffer] = true
			fmt.Fprintf(&before, "b%d := args.Buffers[%[1]d][ir.Guard+begin:][:end-begin]\n", buffer)
		}
		return fmt.Sprintf("b%d[i]", buffer)
	}
	for i, in := range kernel.Code {
		switch in.Op {
		case ir.Load:
			fmt.Fprintf(&body, "v%d := %s\n", i, rowsOf(in.Buffer))
		case ir.Broadcast:
			fmt.Fprintf(&before, "v%d := args.Buffers[%d][ir.Guard]\n", i, in.Buffer)
		case ir.Const:
			fmt.Fprintf(&before, "v%d := %s\n", i, plainNumber(in.Constant))
		case ir.Product:
			name, _, _ := strings.Cut(kernel.Layouts[in.Matrix].String(), "-")
			fmt.Fprintf(&before, "m%d, x%[1]d := args.Matrices[%[1]d].Source, args.Buffers[%d]\n", in.Matrix, in.Buffer)
			fmt.Fprintf(&body, "v%d := ir.%sRow(m%d, begin+i, x%[3]d)\n", i, strings.ToUpper(name[:1])+name[1:], in.Matrix)
		case ir.Map:
			var operands []any
			for _, operand := range in.Operands() {
				operands = append(operands, fmt.Sprint("v", operand))
			}
			fmt.Fprintf(&body, "v%d := %s\n", i, fmt.Sprintf(plainFunctions[in.Function], operands...))
		case ir.Store:
			fmt.Fprintf(&body, "%s = v%d\n", rowsOf(in.Buffer), in.A)
		case ir.Reduce:
			total := fmt.Sprint("v", i)
			fmt.Fprintf(&before, "%s := float64(%s)\n", total, plainNumber(in.Function.Identity()))
			fmt.Fprintf(&body, "%s = %s\n", total, fmt.Sprintf(plainFunctions[in.Function], total,
				fmt.Sprintf("float64(v%d)", in.A)))
			fmt.Fprintf(&after, "partials[%d*MaxLanes] = float32(%s)\n", reduction, total)
			reduction++
		}
	}
	fmt.Fprintf(out, "\nfunc %s%s {\n%sfor i := range end - begin {\n%s}\n%s}\n", symbol(kernel, "go"), signature,
		&before, &body, &after)
}

func plainNumber(x float32) string {
	if x == 0 || math.IsInf(float64(x), 0) {
		return fmt.Sprintf("math.Float32frombits(%#x)", math.Float32bits(x))
	}
	return fmt.Sprintf("float32(%v)", x)
}
