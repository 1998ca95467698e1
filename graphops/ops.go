package graphops

import (
	"encoding/binary"
	"fmt"
	"hash"
	"slices"

	"github.com/chewxy/hm"
	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// graphOf returns a program as a gorgonia graph, whose types gorgonia has checked.
func graphOf(flow *ir.Dataflow) (ir.Graph, error) {
	g := ir.Graph{ExprGraph: gorgonia.NewGraph(), Nodes: make([]*gorgonia.Node, len(flow.Operations))}
	for i, operation := range flow.Operations {
		if len(operation.Inputs) == 0 {
			g.Nodes[i] = inputNode(g.ExprGraph, operation, i)
			continue
		}
		op, children := &tapeOp{Operation: operation, serial: uint32(i)}, []*gorgonia.Node{}
		for _, input := range operation.Inputs {
			op.operands, children = append(op.operands, flow.Operations[input]), append(children, g.Nodes[input])
		}
		var err error
		if g.Nodes[i], err = gorgonia.ApplyOp(op, children...); err != nil {
			return g, fmt.Errorf("program %s: %v: %w", flow.Name, operation, err)
		}
	}
	return g, nil
}

func inputNode(g *gorgonia.ExprGraph, operation ir.Operation, serial int) *gorgonia.Node {
	unique := gorgonia.WithName(fmt.Sprintf("%v #%d", operation, serial)) // gorgonia merges inputs of one name
	if operation.Space == ir.Scalars {
		return gorgonia.NewScalar(g, elementType(operation), unique)
	}
	return gorgonia.NewVector(g, elementType(operation), gorgonia.WithShape(room(operation.Space)), unique)
}

// tapeOp is an operation as gorgonia holds it, and as its tape machine runs it.
type tapeOp struct {
	ir.Operation
	// serial is the hash. gorgonia silently merges operations whose hashes are equal.
	serial   uint32
	operands []ir.Operation
	stored   *tensor.CS // a Product's matrix, made on first use: only the tape machine needs it
}

func (op *tapeOp) Arity() int { return len(op.operands) }

func (op *tapeOp) Type() hm.Type {
	var types []hm.Type
	for _, operand := range op.operands {
		types = append(types, typeOf(operand))
	}
	return hm.NewFnType(append(types, typeOf(op.Operation))...)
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
	if op.Wide || slices.ContainsFunc(op.operands, func(operand ir.Operation) bool { return operand.Wide }) {
		return do[float64](op, operands), nil
	}
	return do[float32](op, operands), nil
}

func do[T ir.Float](op *tapeOp, operands []gorgonia.Value) gorgonia.Value {
	a, b := elements[T](operands[0]), elements[T](operands[len(operands)-1])
	result := make([]T, op.Space.Size)
	switch op.Op {
	case ir.Product:
		multiply(op, result, a)
	case ir.Scan:
		scan(op, result, a, b)
	case ir.Reduce:
		result[0] = fold(op.Function, a[:op.operands[0].Space.Size])
	default:
		for i := range result {
			result[i] = ir.Eval(op.Function, a[min(i, len(a)-1)], b[min(i, len(b)-1)])
		}
	}
	return valueOf(op.Operation, result)
}

// multiply stands in for the product that tensor.CS lacks.
func multiply[T ir.Float](op *tapeOp, result, x []T) {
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
		result[row] = T(sum)
	}
}

// scan follows each line from its first point. It goes by coordinates, as no back end does.
func scan[T ir.Float](op *tapeOp, result, x, rise []T) {
	lines := op.Lines
	rowOf := func(p [3]int, steps int) (row int, inside bool) {
		inside = true
		for axis := range p {
			p[axis] += steps * lines.Offset[axis]
			inside = inside && p[axis] >= 0 && p[axis] < lines.Shape[axis]
		}
		return (p[0]*lines.Shape[1]+p[1])*lines.Pitch + p[2], inside
	}
	copy(result, x)
	for first := range result {
		p := [3]int{first / lines.Pitch / lines.Shape[1], first / lines.Pitch % lines.Shape[1], first % lines.Pitch}
		if _, follows := rowOf(p, -1); follows || p[2] >= lines.Shape[2] {
			continue
		}
		for steps, carried := 1, x[first]; ; steps++ {
			row, inside := rowOf(p, steps)
			if !inside {
				break
			}
			if op.Function == ir.Min {
				carried += rise[min(row, len(rise)-1)]
			}
			carried = ir.Eval(op.Function, x[row], carried)
			result[row] = carried
		}
	}
}

func fold[T ir.Float](f ir.Function, elements []T) T {
	total := float64(f.Identity())
	for _, x := range elements {
		if f == ir.Add {
			total += float64(x)
		} else {
			total = max(total, float64(x))
		}
	}
	return T(total)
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

func elementType(operation ir.Operation) tensor.Dtype {
	if operation.Wide {
		return tensor.Float64
	}
	return tensor.Float32
}

func typeOf(operation ir.Operation) hm.Type {
	if operation.Space == ir.Scalars {
		return elementType(operation)
	}
	return gorgonia.TensorType{Dims: 1, Of: elementType(operation)}
}

// valueOf returns data as the result of an operation, in that one's precision.
func valueOf[T ir.Float](operation ir.Operation, data []T) gorgonia.Value {
	switch space := operation.Space; {
	case space == ir.Scalars && operation.Wide:
		return gorgonia.NewF64(float64(data[0]))
	case space == ir.Scalars:
		return gorgonia.NewF32(float32(data[0]))
	case len(data) < room(space):
		data = append(make([]T, 0, room(space)), data...)[:room(space)]
	}
	if operation.Wide {
		return tensor.New(tensor.WithBacking(ir.Converted[float64](data)))
	}
	return tensor.New(tensor.WithBacking(ir.Converted[float32](data)))
}

func elements[T ir.Float](value gorgonia.Value) []T {
	switch data := value.Data().(type) {
	case float32:
		return []T{T(data)}
	case float64:
		return []T{T(data)}
	case []float32:
		return ir.Converted[T](data)
	default:
		return ir.Converted[T](data.([]float64))
	}
}
