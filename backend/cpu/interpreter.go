package cpu

import (
	"github.com/viterin/vek"
	"github.com/viterin/vek/vek32"

	"github.com/tsgpu/tsgpu/backend/cpu/internal/kernels"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// blockRows keeps a kernel's intermediate values in the first-level cache.
const blockRows = 256

// library is vek's functions of one precision.
type library[T ir.Float] struct {
	binary       map[ir.Function]func(result, a, b []T) []T
	neg, abs     func(result, a []T) []T
	repeat       func(result []T, a T, n int) []T
	sum, largest func(a []T) T
}

var (
	library32 = &library[float32]{
		map[ir.Function]func(result, a, b []float32) []float32{
			ir.Add: vek32.Add_Into, ir.Sub: vek32.Sub_Into, ir.Mul: vek32.Mul_Into,
			ir.Div: vek32.Div_Into, ir.Min: vek32.Minimum_Into, ir.Max: vek32.Maximum_Into,
		},
		vek32.Neg_Into, vek32.Abs_Into, vek32.Repeat_Into, vek32.Sum, vek32.Max,
	}
	library64 = &library[float64]{
		map[ir.Function]func(result, a, b []float64) []float64{
			ir.Add: vek.Add_Into, ir.Sub: vek.Sub_Into, ir.Mul: vek.Mul_Into,
			ir.Div: vek.Div_Into, ir.Min: vek.Minimum_Into, ir.Max: vek.Maximum_Into,
		},
		vek.Neg_Into, vek.Abs_Into, vek.Repeat_Into, vek.Sum, vek.Max,
	}
)

// interpreter runs a kernel that has no generated code, a block of rows at a time.
// Every value has its own block, since vek refuses a result that overlaps an operand.
type interpreter[T ir.Float] struct {
	*library[T]
	kernel *ir.Kernel
	batch  int
	values [][blockRows]T
	spare  [blockRows]T
}

// interpret returns a kernels.Func for one thread, whose vectors are as wide as the batch.
func interpret(kernel *ir.Kernel, batch int) kernels.Func {
	if kernel.IsWide() {
		return newInterpreter(library64, kernel, batch).run
	}
	return newInterpreter(library32, kernel, batch).run
}

func newInterpreter[T ir.Float](l *library[T], kernel *ir.Kernel, batch int) *interpreter[T] {
	return &interpreter[T]{library: l, kernel: kernel, batch: batch, values: make([][blockRows]T, len(kernel.Code))}
}

func (it *interpreter[T]) run(args *kernels.Args, begin, end int, _ *[kernels.MaxLanes]uint32, partials []float32) {
	for row := begin; row < end; row += blockRows {
		n, partial := min(blockRows, end-row), ir.View[T](partials)
		for i, in := range it.kernel.Code {
			result, a, b := it.values[i][:n], it.values[in.A][:n], it.values[in.B][:n]
			switch in.Op {
			case ir.Load:
				it.load(result, args, in.Buffer, row)
			case ir.Broadcast:
				it.load(result[:it.batch], args, in.Buffer, 0)
				for filled := it.batch; filled < n; filled *= 2 {
					copy(result[filled:], result[:filled])
				}
			case ir.Const:
				it.repeat(result, T(in.Constant), n)
			case ir.Product:
				if m, x := args.Matrices[in.Matrix].Source, args.Buffers[in.Buffer]; it.kernel.Words(in.Buffer) == 1 {
					multiply(result, m, row, x)
				} else {
					multiply(result, m, row, ir.View[float64](x))
				}
			case ir.Map:
				it.mapBlock(in.Function, result, a, b)
			case ir.Scan:
				before := it.spare[:n]
				copy(before, ir.View[T](args.Buffers[it.kernel.Buffers])[ir.Guard+row:])
				for j := 0; j < n && in.Function == ir.Min; j++ {
					before[j] += b[j]
				}
				it.mapBlock(in.Function, result, a, before)
			case ir.Store:
				if x := args.Buffers[in.Buffer]; it.kernel.Words(in.Buffer) == 1 {
					convert(x[ir.Guard+row:][:n], a)
				} else {
					convert(ir.View[float64](x)[ir.Guard+row:][:n], a)
				}
			case ir.Reduce:
				if row == begin {
					it.repeat(partial, T(in.Function.Identity()), it.batch)
				}
				it.reduceBlock(in.Function, partial[:it.batch], a)
				partial = partial[kernels.MaxLanes:]
			}
		}
	}
}

func (it *interpreter[T]) load(result []T, args *kernels.Args, buffer, row int) {
	if x := args.Buffers[buffer]; it.kernel.Words(buffer) == 1 {
		convert(result, x[ir.Guard+row:])
	} else {
		convert(result, ir.View[float64](x)[ir.Guard+row:])
	}
}

// convert fills to from the start of from.
func convert[To, From ir.Float](to []To, from []From) {
	if ir.IsWide[To]() == ir.IsWide[From]() {
		copy(to, ir.View[To](from))
		return
	}
	for i := range to {
		to[i] = To(from[i])
	}
}

func multiply[S, X ir.Float](result []S, m *ir.Matrix, first int, x []X) {
	for i := range result {
		switch m.Layout {
		case ir.Weighted:
			result[i] = ir.WeightedRow[S](m, first+i, x)
		case ir.Signed:
			result[i] = ir.SignedRow[S](m, first+i, x)
		default:
			result[i] = ir.StencilRow[S](m, first+i, x)
		}
	}
}

// mapBlock leaves to Eval what vek lacks or only approximates.
func (it *interpreter[T]) mapBlock(f ir.Function, result, a, b []T) {
	switch {
	case f.Arity() == 2:
		it.binary[f](result, a, b)
	case f == ir.Neg:
		it.neg(result, a)
	case f == ir.Abs:
		it.abs(result, a)
	default:
		for i, x := range a {
			result[i] = ir.Eval(f, x, 0)
		}
	}
}

// reduceBlock folds each row of a block into the total of its lane.
func (it *interpreter[T]) reduceBlock(f ir.Function, totals, block []T) {
	switch {
	case len(totals) > 1:
		for i, x := range block {
			totals[i%len(totals)] = ir.Eval(f, totals[i%len(totals)], x)
		}
	case f == ir.Add:
		totals[0] += it.sum(block)
	default:
		totals[0] = ir.Eval(f, totals[0], it.largest(block))
	}
}
