package graphops

import (
	"encoding/binary"
	"hash"

	"github.com/chewxy/hm"
	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// tapeOp is an operation as gorgonia holds it, and as its tape machine runs it.
type tapeOp struct {
	ir.Operation
	// serial is the hash. gorgonia silently merges operations whose hashes are equal.
	serial   uint32
	operands []*ir.Space
	stored   *tensor.CS // a Product's matrix, made on first use: only the tape machine needs it
}

func (op *tapeOp) Arity() int { return len(op.operands) }

func (op *tapeOp) Type() hm.Type {
	var types []hm.Type
	for _, space := range op.operands {
		types = append(types, typeOf(space))
	}
	return hm.NewFnType(append(types, typeOf(op.Space))...)
}

func (op *tapeOp) InferShape(...gorgonia.DimSizer) (tensor.Shape, error) {
	if op.Space == ir.Scalars {
		return tensor.ScalarShape(), nil
	}
	return tensor.Shape{room(op.Space)}, nil
}

func (*tapeOp) ReturnsPtr() bool { return false }

func (*tapeOp) CallsExtern() bool { return false }

func (*tapeOp) OverwritesInput() int { return -1 }

func (op *tapeOp) WriteHash(h hash.Hash) { h.Write(binary.LittleEndian.AppendUint32(nil, op.serial)) }

func (op *tapeOp) Hashcode() uint32 { return op.serial }

func (op *tapeOp) Do(operands ...gorgonia.Value) (gorgonia.Value, error) {
	a, b := elements(operands[0]), elements(operands[len(operands)-1])
	result := make([]float32, op.Space.Size)
	switch op.Op {
	case ir.Product:
		op.multiply(result, a)
	case ir.Reduce:
		result[0] = op.fold(a[:op.operands[0].Size])
	default:
		for i := range result {
			result[i] = op.Function.Eval(a[min(i, len(a)-1)], b[min(i, len(b)-1)])
		}
	}
	return valueOf(op.Space, result), nil
}

// multiply stands in for the product that tensor.CS lacks.
func (op *tapeOp) multiply(result, x []float32) {
	if op.stored == nil {
		if op.stored = tensorOf(op.Matrix); op.stored == nil {
			return
		}
	}
	start, columns, values := op.stored.Indptr(), op.stored.Indices(), op.stored.Float32s()
	for row := range result {
		sum := 0.0
		for k := start[row]; k < start[row+1]; k++ {
			sum += float64(values[k]) * float64(x[columns[k]])
		}
		result[row] = float32(sum)
	}
}

func (op *tapeOp) fold(elements []float32) float32 {
	total := float64(op.Function.Identity())
	for _, x := range elements {
		if op.Function == ir.Add {
			total += float64(x)
		} else {
			total = max(total, float64(x))
		}
	}
	return float32(total)
}

// tensorOf copies a matrix into a gorgonia sparse tensor, or nil if there are no
// entries, which tensor.CS cannot hold.
func tensorOf(m *ir.Matrix) *tensor.CS {
	var columns []int
	var values []float32
	start := make([]int, m.Rows.Size+1)
	for row := range m.Rows.Size {
		m.Entries(row, func(column int, value float32) {
			columns, values = append(columns, column), append(values, value)
		})
		start[row+1] = len(columns)
	}
	if len(values) == 0 {
		return nil
	}
	return tensor.NewCSR(columns, start, values, tensor.WithShape(m.Rows.Size, m.Cols.Size))
}

// room is a vector's length inside gorgonia, which cannot hold an empty tensor
// and takes one of length 1 for a scalar.
func room(space *ir.Space) int { return max(space.Size, 2) }

func typeOf(space *ir.Space) hm.Type {
	if space == ir.Scalars {
		return tensor.Float32
	}
	return gorgonia.TensorType{Dims: 1, Of: tensor.Float32}
}

func valueOf(space *ir.Space, data []float32) gorgonia.Value {
	if space == ir.Scalars {
		return gorgonia.NewF32(data[0])
	}
	if len(data) < room(space) {
		data = append(make([]float32, 0, room(space)), data...)[:room(space)]
	}
	return tensor.New(tensor.WithBacking(data))
}

func elements(value gorgonia.Value) []float32 {
	if scalar, ok := value.Data().(float32); ok {
		return []float32{scalar}
	}
	return value.Data().([]float32)
}
