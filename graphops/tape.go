package graphops

import (
	"fmt"
	"slices"

	"gorgonia.org/gorgonia"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// Values holds variables on the host. A missing one is its fixed data, or zeros.
type Values map[Variable][]float32

// Values64 is Values in float64. It may hold float32 variables too, which are rounded as they are read.
type Values64 map[Variable][]float64

// RunOnTape runs the program so many times on gorgonia's tape machine, with no lowering, and
// updates values. It is slow, and it is the oracle for every back end.
func (p *Program) RunOnTape(values Values, times int) error { return runOnTape(p, values, times) }

// RunOnTape64 is RunOnTape for a program with float64 variables.
func (p *Program) RunOnTape64(values Values64, times int) error { return runOnTape(p, values, times) }

func runOnTape[T ir.Float](p *Program, values map[Variable][]T, times int) error {
	if p.err != nil {
		return p.err
	}
	if values == nil {
		return fmt.Errorf("program %s: RunOnTape: the values are nil", p.Name())
	}
	graph, err := graphOf(ir.Of(p))
	if err != nil {
		return err
	}
	machine := gorgonia.NewTapeMachine(graph.ExprGraph)
	defer machine.Close()
	for range times {
		if err := runOnce(ir.Of(p), graph, machine, values); err != nil {
			return fmt.Errorf("program %s: RunOnTape: %w", p.Name(), err)
		}
	}
	return nil
}

func runOnce[T ir.Float](flow *ir.Dataflow, graph ir.Graph, machine gorgonia.VM, values map[Variable][]T) error {
	defer machine.Reset()
	for i, operation := range flow.Operations {
		data, err := []T{T(operation.Constant)}, error(nil)
		if operation.Op == ir.Load {
			data, err = valueOn(values, operation.Variable)
		}
		if err == nil && len(operation.Inputs) == 0 {
			err = gorgonia.Let(graph.Nodes[i], valueOf(operation, data))
		}
		if err != nil {
			return err
		}
	}
	for _, a := range flow.Assignments {
		if err := checkPrecision[T](a.Variable); err != nil {
			return err
		}
	}
	if err := machine.RunAll(); err != nil {
		return err
	}
	for _, a := range flow.Assignments {
		values[ir.As[Variable](a.Variable)] = slices.Clone(elements[T](graph.Nodes[a.Value].Value())[:a.Variable.Space.Size])
	}
	return nil
}

func valueOn[T ir.Float](values map[Variable][]T, v *ir.Variable) ([]T, error) {
	data, given := values[ir.As[Variable](v)]
	switch {
	case given && v.Fixed != nil:
		return nil, fmt.Errorf("%s is fixed", v.Name)
	case given && len(data) != v.Space.Size:
		return nil, fmt.Errorf("%s has %d elements, not %d", v.Name, v.Space.Size, len(data))
	case v.Fixed != nil:
		data = ir.Converted[T](v.Fixed)
	case !given:
		data = make([]T, v.Space.Size)
	}
	return data, checkPrecision[T](v)
}

func checkPrecision[T ir.Float](v *ir.Variable) error {
	if v.Wide && !ir.IsWide[T]() {
		return fmt.Errorf("%s holds float64; use RunOnTape64", v.Name)
	}
	return nil
}
