package cpu

import (
	"github.com/viterin/vek/vek32"

	"github.com/tsgpu/tsgpu/backend/cpu/internal/kernels"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// blockRows keeps a kernel's intermediate values in the first-level cache.
const blockRows = 256

var vekBinary = [...]func(result, a, b []float32) []float32{
	ir.Add: vek32.Add_Into, ir.Sub: vek32.Sub_Into, ir.Mul: vek32.Mul_Into,
	ir.Div: vek32.Div_Into, ir.Min: vek32.Minimum_Into, ir.Max: vek32.Maximum_Into,
}

// interpreter runs a kernel that has no generated code, a block of rows at a time.
// Every value has its own block, since vek refuses a result that overlaps an operand.
type interpreter struct {
	kernel *ir.Kernel
	values [][blockRows]float32
}

func newInterpreter(kernel *ir.Kernel) *interpreter {
	return &interpreter{kernel, make([][blockRows]float32, len(kernel.Code))}
}

// run is a kernels.Func of one lane.
func (it *interpreter) run(args *kernels.Args, begin, end int, _ *[kernels.MaxLanes]uint32, partials []float32) {
	for row := begin; row < end; row += blockRows {
		n, partial := min(blockRows, end-row), partials
		for i, in := range it.kernel.Code {
			result, a := it.values[i][:n], it.values[in.A][:n]
			switch in.Op {
			case ir.Load:
				copy(result, args.Buffers[in.Buffer][ir.Guard+row:])
			case ir.Broadcast:
				vek32.Repeat_Into(result, args.Buffers[in.Buffer][ir.Guard], n)
			case ir.Const:
				vek32.Repeat_Into(result, in.Constant, n)
			case ir.Product:
				m := args.Matrices[in.Matrix].Source
				product := ir.RowProduct(m.Layout)
				for j := range result {
					result[j] = product(m, row+j, args.Buffers[in.Buffer])
				}
			case ir.Map:
				mapBlock(in.Function, result, a, it.values[in.B][:n])
			case ir.Store:
				copy(args.Buffers[in.Buffer][ir.Guard+row:], a)
			case ir.Reduce:
				if row == begin {
					partial[0] = in.Function.Identity()
				}
				partial[0] = in.Function.Eval(partial[0], reduceBlock(in.Function, a))
				partial = partial[kernels.MaxLanes:]
			}
		}
	}
}

// mapBlock leaves to Eval what vek lacks or only approximates.
func mapBlock(f ir.Function, result, a, b []float32) {
	switch {
	case f.Arity() == 2:
		vekBinary[f](result, a, b)
	case f == ir.Neg:
		vek32.Neg_Into(result, a)
	case f == ir.Abs:
		vek32.Abs_Into(result, a)
	default:
		for i, x := range a {
			result[i] = f.Eval(x, 0)
		}
	}
}

func reduceBlock(f ir.Function, block []float32) float32 {
	if f == ir.Add {
		return vek32.Sum(block)
	}
	return vek32.Max(block)
}
