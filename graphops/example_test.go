package graphops_test

import (
	"fmt"
	"log"

	"gorgonia.org/tensor"

	"github.com/tsgpu/tsgpu/backend/cpu"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/lowering"
	"github.com/tsgpu/tsgpu/network"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// An iteration of your own. Heat flows down each edge at a rate that saturates, and a matrix of
// yours then mixes it: x ← A·(x − B·sign(s)·(1 − e^−|s|)/4), where s = W⁻¹Bᵀx.
func Example() {
	g := graphops.NewGraph(must(network.FromEdges([]network.Edge{
		{From: 0, To: 1, Weight: 1}, {From: 1, To: 2, Weight: 2},
	})))
	mix := tensor.CSRFromCoord(tensor.Shape{3, 3}, []int{0, 1, 2, 2}, []int{0, 1, 0, 2}, []float32{0.9, 1, 0.1, 1})
	a := must(graphops.NewMatrix("A", g.Nodes(), g.Nodes(), mix))
	heat := g.Nodes().Variable("heat")

	p := graphops.NewProgram("diffuse")
	slope := p.PerWeight(g, p.Gradient(g, p.Load(heat)))
	flow := p.Mul(p.Sign(slope), p.Sub(p.Const(1), p.Exp(p.Neg(p.Abs(slope)))))
	p.Assign(heat, p.Apply(a, p.Sub(p.Load(heat), p.Div(p.Divergence(g, flow), p.Const(4)))))
	plan := must(lowering.Lower(p)) // fmt.Print(plan) lists the kernels' code

	device := must(cpu.Open()) // or cuda.Open()
	defer device.Close()
	x := []float32{6, 0, 0}
	check(device.Write(heat, x))
	check(must(device.Compile(plan)).Run(10))
	check(device.Read(heat, x))

	onTape := graphops.Values{heat: {6, 0, 0}}
	check(p.RunOnTape(onTape, 10))
	fmt.Printf("%d kernels: %.3f\ntape machine: %.3f\n", plan.Kernels(), x, onTape[heat])
	// Output:
	// 3 kernels: [1.476 1.899 2.626]
	// tape machine: [1.476 1.899 2.626]
}

// The step of Zuzic's boosting framework. It weighs the edges on which the potentials are steep, takes
// that as a flow, and adds an approximator's answer for the demand that the flow leaves. Here the
// approximator routes on the path 0–1–2–3 of a ring, and alone proves 3.33 of the optimum, 4.
func Example_boosting() {
	g := graphops.NewGraph(must(network.FromEdges([]network.Edge{
		{From: 0, To: 1, Weight: 1}, {From: 1, To: 2, Weight: 1}, {From: 2, To: 3, Weight: 1}, {From: 3, To: 0, Weight: 2},
	})))
	cuts := graphops.NewSpace("cuts", 3) // P sums the demand on one side of each edge of the path
	cut, node, ones := []int{0, 1, 1, 2, 2, 2}, []int{0, 0, 1, 0, 1, 2}, []float32{1, 1, 1, 1, 1, 1}
	sums := tensor.CSRFromCoord(tensor.Shape{3, 4}, cut, node, ones)
	transposed := tensor.NewCSC(sums.Indices(), sums.Indptr(), ones, tensor.WithShape(4, 3))
	approximator := must(graphops.NewMatrix("P", cuts, g.Nodes(), sums))
	adjoint := must(graphops.NewMatrix("Pᵀ", g.Nodes(), cuts, transposed))
	demand := g.Nodes().Fixed("d", []float32{1, 1, 0, -2})
	total, bound := g.Nodes().Variable("φ"), graphops.Scalars.Variable("bound")
	const guess, step = 4, 0.02

	p := graphops.NewProgram("boost")
	slope := p.PerWeight(g, p.Gradient(g, p.Load(total)))
	ahead, back := p.Exp(slope), p.Exp(p.Neg(slope))
	flow := p.PerWeight(g, p.Mul(p.Sub(ahead, back), p.Div(p.Const(guess), p.Sum(p.Add(ahead, back)))))
	residual := p.Sub(p.Load(demand), p.Divergence(g, flow))
	answer := p.Apply(adjoint, p.Sign(p.Apply(approximator, residual)))
	p.Assign(total, p.Add(p.Load(total), p.Mul(p.Const(step), answer)))
	p.Assign(bound, p.Div(p.Dot(p.Load(demand), p.Load(total)), p.Largest(p.Abs(slope))))

	device := must(cpu.Open())
	defer device.Close()
	round, proved := must(device.Compile(must(lowering.Lower(p)))), make([]float32, 1)
	for _, rounds := range []int{2, 2000} {
		check(round.Run(rounds))
		check(device.Read(bound, proved))
		fmt.Printf("%.1f after %d more rounds\n", proved[0], rounds)
	}
	// Output:
	// 3.3 after 2 more rounds
	// 3.9 after 2000 more rounds
}

// A mistake is an error that names the operation.
func Example_mistake() {
	g := graphops.NewGraph(must(network.FromEdges([]network.Edge{{From: 0, To: 1, Weight: 1}})))
	p := graphops.NewProgram("wrong")
	p.Divergence(g, p.Load(g.Nodes().Variable("x")))
	_, err := lowering.Lower(p)
	fmt.Println(err)
	// Output: program wrong: Divergence: the operand is on nodes (2), not on edges (1)
}
