package graphops

import (
	"fmt"
	"slices"

	"gorgonia.org/gorgonia"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// Values holds variables on the host. A missing one is its fixed data, or zeros.
type Values map[Variable][]float32

func (values Values) of(v *ir.Variable) ([]float32, error) {
	if data, ok := values[ir.As[Variable](v)]; ok {
		return data, v.CheckTransfer("RunOnTape", len(data))
	}
	if v.Fixed != nil {
		return v.Fixed, nil
	}
	return make([]float32, v.Space.Size), nil
}

// RunOnTape runs the program so many times on gorgonia's tape machine, with no lowering, and
// updates values. It is slow, and it is the oracle for every back end.
func (p *Program) RunOnTape(values Values, times int) error {
	if p.err != nil {
		return p.err
	}
	if values == nil {
		return fmt.Errorf("program %s: RunOnTape: the values are nil", p.Name())
	}
	machine := gorgonia.NewTapeMachine(ir.Of(p).Graph)
	defer machine.Close()
	for range times {
		if err := p.runOnce(machine, values); err != nil {
			return fmt.Errorf("program %s: %w", p.Name(), err)
		}
	}
	return nil
}

func (p *Program) runOnce(machine gorgonia.VM, values Values) error {
	defer machine.Reset()
	for node, operation := range ir.Of(p).Operations {
		data, err := []float32{operation.Constant}, error(nil)
		if operation.Op == ir.Load {
			data, err = values.of(operation.Variable)
		}
		if err == nil && node.Op() == nil {
			err = gorgonia.Let(node, valueOf(operation.Space, data))
		}
		if err != nil {
			return err
		}
	}
	if err := machine.RunAll(); err != nil {
		return err
	}
	for _, a := range ir.Of(p).Assignments {
		values[ir.As[Variable](a.Variable)] = slices.Clone(elements(a.Node.Value())[:a.Variable.Space.Size])
	}
	return nil
}
