package graphops_test

import (
	"fmt"
	"strings"
	"testing"

	"gorgonia.org/tensor"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/backend/cpu"
	. "github.com/tsgpu/tsgpu/graphops" //nolint:revive,staticcheck // the table reads as a user's program does
	"github.com/tsgpu/tsgpu/lowering"
	"github.com/tsgpu/tsgpu/network"
)

func twoNodes() Graph {
	return NewGraph(must(network.FromEdges([]network.Edge{{From: 0, To: 1, Weight: 1}})))
}

func expectError(t *testing.T, err error, want string) {
	t.Helper()
	if !strings.Contains(fmt.Sprint(err), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}

func TestAMistakeInAProgramNamesItsOperation(t *testing.T) {
	g, foreign := twoNodes(), twoNodes()
	x := g.Nodes().Variable("x")
	for want, write := range map[string]func(p *Program){
		"Gradient: the operand is on the nodes of another graph": func(p *Program) { p.Gradient(foreign, p.Load(x)) },
		"PerWeight: the operand is on nodes (2), not on edges":   func(p *Program) { p.PerWeight(g, p.Load(x)) },
		"Add: the operand is on edges (1), not on nodes (2)":     func(p *Program) { p.Add(p.Load(x), p.Weight(g)) },
		"Exp: the operand was not made by this program":          func(p *Program) { p.Exp(NewProgram("q").Load(x)) },
		"Sum: the operand was not made by this program":          func(p *Program) { p.Sum(Expr{}) },
		"Load: y has 1 values for the 2 of nodes": func(p *Program) {
			p.Load(g.Nodes().Fixed("y", []float32{1}))
		},
		"Load: the variable or graph is a zero value": func(p *Program) { p.Load(Variable{}) },
		"Load: s cannot have -1 elements":             func(p *Program) { p.Load(NewSpace("s", -1).Variable("y")) },
		"Apply: the matrix or graph is a zero value":  func(p *Program) { p.Apply(Matrix{}, p.Load(x)) },
		"Gradient: the matrix or graph is a zero":     func(p *Program) { p.Gradient(NewGraph(nil), p.Load(x)) },
		"Assign: the operand is on edges":             func(p *Program) { p.Assign(x, p.Weight(g)) },
		"Assign: x is assigned twice": func(p *Program) {
			p.Assign(x, p.Const(1))
			p.Assign(x, p.Const(2))
		},
	} {
		p := NewProgram("p")
		write(p)
		p.Assign(g.Edges().Variable("later"), p.Neg(p.Weight(g)))
		_, err := lowering.Lower(p)
		expectError(t, err, "program p: "+want)
		expectError(t, p.RunOnTape(Values{}, 1), "program p: "+want)
	}
}

func TestAMatrixThatDoesNotFitIsRefused(t *testing.T) {
	nodes := twoNodes().Nodes()
	for want, entries := range map[string]*tensor.CS{
		"it needs two spaces":         nil,
		"the tensor has shape (3, 3)": tensor.CSRFromCoord(tensor.Shape{3, 3}, []int{0}, []int{0}, []float32{1}),
		"the tensor holds int":        tensor.CSRFromCoord(tensor.Shape{2, 2}, []int{0}, []int{0}, []int{1}),
		"the tensor's indices":        tensor.NewCSR([]int{5}, []int{0, 1, 1}, []float32{1}, tensor.WithShape(2, 2)),
	} {
		_, err := NewMatrix("A", nodes, nodes, entries)
		expectError(t, err, "NewMatrix A: "+want)
	}
}

func TestADeviceRefusesDataOfAnotherLength(t *testing.T) {
	device, x := must(cpu.Open()), twoNodes().Nodes().Variable("x")
	defer device.Close()
	expectError(t, device.Write(x, make([]float32, 3)), "Write")
	expectError(t, device.Read(x, nil), "Read")
	expectError(t, device.Write(Variable{}, nil), "Write")
	_, err := device.Compile(backend.Plan{})
	expectError(t, err, "not made by lowering.Lower")
}
