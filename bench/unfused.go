package bench

import (
	"slices"

	"github.com/viterin/vek/vek32"

	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/ir"
)

var vekOperations = map[ir.Function]func(result, a, b []float32) []float32{
	ir.Add: vek32.Add_Into, ir.Sub: vek32.Sub_Into, ir.Mul: vek32.Mul_Into,
	ir.Div: vek32.Div_Into, ir.Min: vek32.Minimum_Into, ir.Max: vek32.Maximum_Into,
	ir.Neg: func(result, a, _ []float32) []float32 { return vek32.Neg_Into(result, a) },
}

// unfused runs a plan as one would with a vector library and no compiler: a vek
// call over whole vectors for each operation, and a Go loop for each product.
type unfused struct {
	buffers map[*ir.Variable][]float32 // with ir.Guard zeros on both sides
	passes  []func()
}

func newUnfused(plan *ir.Plan) *unfused {
	u := &unfused{buffers: map[*ir.Variable][]float32{}}
	for _, launch := range plan.Launches {
		for _, v := range launch.Buffers {
			if u.buffers[v] == nil {
				u.buffers[v] = make([]float32, v.Space.Size+2*ir.Guard)
				copy(u.vector(v), v.Fixed)
			}
		}
		u.addLaunch(launch)
	}
	return u
}

func (u *unfused) vector(v *ir.Variable) []float32 {
	return u.buffers[v][ir.Guard:][:v.Space.Size]
}

func (u *unfused) addLaunch(launch ir.Launch) {
	values := make([][]float32, len(launch.Kernel.Code))
	for i, in := range launch.Kernel.Code {
		switch in.Op {
		case ir.Load:
			values[i] = u.vector(launch.Buffers[in.Buffer])
		case ir.Const:
			values[i] = slices.Repeat([]float32{in.Constant}, launch.Space.Size)
		case ir.Store, ir.Reduce:
			u.passes = append(u.passes, u.pass(launch, in, u.vector(launch.Buffers[in.Buffer]), values))
		default:
			values[i] = make([]float32, launch.Space.Size)
			u.passes = append(u.passes, u.pass(launch, in, values[i], values))
		}
	}
}

func (u *unfused) pass(launch ir.Launch, in ir.Instr, result []float32, values [][]float32) func() {
	a, b := values[in.A], values[in.B]
	switch operation := vekOperations[in.Function]; {
	case in.Op == ir.Broadcast:
		scalar := u.vector(launch.Buffers[in.Buffer])
		return func() { vek32.Repeat_Into(result, scalar[0], len(result)) }
	case in.Op == ir.Product:
		m, x := launch.Matrices[in.Matrix], u.buffers[launch.Buffers[in.Buffer]]
		row := ir.RowProduct[float32, float32](m.Layout)
		return func() {
			for i := range result {
				result[i] = row(m, i, x)
			}
		}
	case in.Op == ir.Store:
		return func() { copy(result, a) }
	case in.Op == ir.Reduce && in.Function == ir.Add:
		return func() { result[0] = vek32.Sum(a) }
	case in.Op == ir.Reduce:
		return func() { result[0] = vek32.Max(a) }
	case operation != nil:
		return func() { operation(result, a, b) }
	}
	return func() {
		for i, x := range a {
			result[i] = in.Function.Eval(x, 0)
		}
	}
}

func (u *unfused) write(values graphops.Values) {
	for v, data := range values {
		copy(u.vector(ir.Of(v)), data)
	}
}

func (u *unfused) run(times int) {
	for range times {
		for _, pass := range u.passes {
			pass()
		}
	}
}
