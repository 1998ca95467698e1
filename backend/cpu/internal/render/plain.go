package render

import (
	"fmt"
	"go/format"
	"math"
	"slices"
	"strings"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// plainFunctions are Go for each function. $T stands for the kernel's type, and $N for its bits. A
// conversion keeps a compiler from fusing a product with a sum.
var plainFunctions = map[ir.Function]string{
	ir.Copy: "%s", ir.Neg: "-%s",
	ir.Abs:  "math.Float$Nfrombits(math.Float$Nbits(%s) &^ (1 << ($N - 1)))",
	ir.Sqrt: "$T(math.Sqrt(float64(%s)))",
	ir.Exp:  "ir.Eval(ir.Exp, %s, 0)", ir.Log: "ir.Eval(ir.Log, %s, 0)", ir.Sign: "ir.Eval(ir.Sign, %s, 0)",
	ir.Add: "%s + %s", ir.Sub: "%s - %s", ir.Mul: "$T(%s * %s)", ir.Div: "%s / %s",
	ir.Min: "min(%s, %s)", ir.Max: "max(%s, %s)",
}

// Plain renders the kernels as Go, one row at a time.
func Plain(kernels []*ir.Kernel) ([]byte, error) {
	var out strings.Builder
	out.WriteString(header +
		"package kernels\n\nimport (\n\"math\"\n\n\"github.com/tsgpu/tsgpu/internal/ir\"\n)\n")
	register(&out, "go", kernels)
	var scans []*ir.Kernel
	for _, kernel := range kernels {
		(&plain{kernel: kernel}).write(&out, "go")
		if _, scanning := kernel.Scan(); scanning {
			scans = append(scans, kernel)
			(&plain{kernel: kernel, alongLine: true}).write(&out, alongLine)
		}
	}
	out.WriteString("\n")
	register(&out, alongLine, scans)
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

// alongLine is kernels.AlongLine.
const alongLine = "line"

// plain writes one kernel.
type plain struct {
	kernel              *ir.Kernel
	alongLine           bool
	before, body, after strings.Builder
	sliced              []int
	reductions          int
}

func (p *plain) write(out *strings.Builder, set string) {
	loop := "i := range end - begin"
	if p.alongLine {
		p.before.WriteString("step := 1\nif end < begin {\nstep = -1\n}\n")
		loop = "i := ir.Guard + begin; i != ir.Guard+end; i += step"
	}
	for i, in := range p.kernel.Code {
		p.instruction(i, in)
	}
	name := ir.TypeName(p.kernel.IsWide())
	out.WriteString(strings.NewReplacer("$T", name, "$N", strings.TrimPrefix(name, "float")).Replace(fmt.Sprintf(
		"\nfunc %s%s {\n%sfor %s {\n%s}\n%s}\n", symbol(p.kernel, set), signature, &p.before, loop, &p.body, &p.after)))
}

// buffer returns Go for a whole buffer, and the type of its elements.
func (p *plain) buffer(b int) (slice, element string) {
	if p.kernel.IsWide() && (b == p.kernel.Buffers || p.kernel.Wide[b]) {
		return fmt.Sprintf("ir.View[float64](args.Buffers[%d])", b), "float64"
	}
	return fmt.Sprintf("args.Buffers[%d]", b), "float32"
}

// row returns Go for a buffer's element in the current row.
func (p *plain) row(b int) string {
	if !slices.Contains(p.sliced, b) {
		p.sliced = append(p.sliced, b)
		slice, _ := p.buffer(b)
		if !p.alongLine {
			slice += "[ir.Guard+begin:][:end-begin]"
		}
		fmt.Fprintf(&p.before, "b%d := %s\n", b, slice)
	}
	return fmt.Sprintf("b%d[i]", b)
}

func (p *plain) instruction(i int, in ir.Instr) {
	slice, element := "", ""
	if in.Op != ir.Const && in.Op != ir.Map {
		slice, element = p.buffer(in.Buffer)
	}
	switch in.Op {
	case ir.Load:
		fmt.Fprintf(&p.body, "v%d := $T(%s)\n", i, p.row(in.Buffer))
	case ir.Broadcast:
		fmt.Fprintf(&p.before, "v%d := $T(%s[ir.Guard])\n", i, slice)
	case ir.Const:
		fmt.Fprintf(&p.before, "v%d := $T(%s)\n", i, plainNumber(in.Constant))
	case ir.Product:
		name, _, _ := strings.Cut(p.kernel.Layouts[in.Matrix].String(), "-")
		fmt.Fprintf(&p.before, "m%d, x%[1]d := args.Matrices[%[1]d].Source, %s\n", in.Matrix, slice)
		fmt.Fprintf(&p.body, "v%d := ir.%sRow[$T](m%d, begin+i, x%[3]d)\n", i, strings.ToUpper(name[:1])+name[1:], in.Matrix)
	case ir.Map:
		var operands []any
		for _, operand := range in.Operands() {
			operands = append(operands, fmt.Sprint("v", operand))
		}
		fmt.Fprintf(&p.body, "v%d := %s\n", i, fmt.Sprintf(plainFunctions[in.Function], operands...))
	case ir.Scan:
		p.scan(i, in, slice)
	case ir.Store:
		fmt.Fprintf(&p.body, "%s = %s(v%d)\n", p.row(in.Buffer), element, in.A)
	case ir.Reduce:
		total := fmt.Sprint("v", i)
		fmt.Fprintf(&p.before, "%s := float64(%s)\n", total, plainNumber(in.Function.Identity()))
		fmt.Fprintf(&p.body, "%s = %s\n", total,
			fmt.Sprintf(plainFunctions[in.Function], total, fmt.Sprintf("float64(v%d)", in.A)))
		fmt.Fprintf(&p.after, "ir.View[$T](partials)[%d*MaxLanes] = $T(%s)\n", p.reductions, total)
		p.reductions++
	}
}

func (p *plain) scan(i int, in ir.Instr, results string) {
	before, define := fmt.Sprint("v", i), "="
	if p.alongLine {
		fmt.Fprintf(&p.before, "%s := %s[ir.Guard+begin-step]\n", before, results)
	} else {
		before, define = p.row(p.kernel.Buffers), ":="
	}
	if in.Function == ir.Min {
		before += fmt.Sprint(" + v", in.B)
	}
	fmt.Fprintf(&p.body, "v%d %s %s\n", i, define, fmt.Sprintf(plainFunctions[in.Function], fmt.Sprint("v", in.A), before))
}

func plainNumber(x float32) string {
	if x == 0 || math.IsInf(float64(x), 0) {
		return fmt.Sprintf("math.Float32frombits(%#x)", math.Float32bits(x))
	}
	return fmt.Sprintf("float32(%v)", x)
}
