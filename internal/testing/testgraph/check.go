package testgraph

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/tsgpu/tsgpu/internal/base/unionfind"
	"github.com/tsgpu/tsgpu/network"
)

const (
	// roundingSlack is the relative error allowed in one node's balance or across one edge.
	roundingSlack = 1e-13
	// optimalSlack is the relative error allowed in an optimal value.
	optimalSlack = 1e-11
)

// Cost returns the cost of a flow, rounded once.
func Cost(g *network.Graph, flow []float64) float64 {
	_, _, weight := g.Columns()
	return dot(weight, flow, math.Abs)
}

// Value returns the dual value of the potentials, rounded once.
func Value(demand, potential []float64) float64 {
	return dot(demand, potential, func(x float64) float64 { return x })
}

func dot(a, b []float64, apply func(float64) float64) float64 {
	const bits = 1024
	sum, term := new(big.Float).SetPrec(bits), new(big.Float).SetPrec(bits)
	for i := range a {
		sum.Add(sum, term.Mul(big.NewFloat(a[i]), big.NewFloat(apply(b[i]))))
	}
	rounded, _ := sum.Float64()
	return rounded
}

// CheckRoutes returns an error unless the flow routes the demand, up to rounding.
func CheckRoutes(g *network.Graph, demand, flow []float64) error {
	left := append([]float64(nil), demand...)
	var scale float64
	for i, f := range flow {
		e := g.Edge(i)
		left[e.From] -= f
		left[e.To] += f
		scale = max(scale, math.Abs(f))
	}
	for v, x := range left {
		if !(math.Abs(x) <= roundingSlack*scale) {
			return fmt.Errorf("node %d is left with %g of its demand %g", v, x, demand[v])
		}
	}
	return nil
}

// CheckBasic returns an error unless the flow routes the demand on a forest,
// in whole numbers if the demand is whole.
func CheckBasic(g *network.Graph, demand, flow []float64) error {
	whole := true
	for _, d := range demand {
		whole = whole && d == math.Trunc(d)
	}
	sets := unionfind.New(g.Nodes())
	for i, f := range flow {
		if f != 0 && !sets.Join(int32(g.Edge(i).From), int32(g.Edge(i).To)) {
			return fmt.Errorf("the flow on edge %d closes a cycle", i)
		}
		if whole && f != math.Trunc(f) {
			return fmt.Errorf("edge %d carries %v though the demand is whole", i, f)
		}
	}
	return CheckRoutes(g, demand, flow)
}

// CheckPotential returns an error unless the potentials are feasible, up to
// rounding at the size of the largest.
func CheckPotential(g *network.Graph, potential []float64) error {
	var scale float64
	for _, p := range potential {
		scale = max(scale, math.Abs(p))
	}
	for i := range g.Edges() {
		e := g.Edge(i)
		if drop := math.Abs(potential[e.From] - potential[e.To]); !(drop-e.Weight <= roundingSlack*scale) {
			return fmt.Errorf("the potential drops by %v across edge %d of weight %v", drop, i, e.Weight)
		}
	}
	return nil
}

// CheckOptimal returns an error unless the flow is basic and the potentials prove it optimal.
func CheckOptimal(g *network.Graph, demand, flow, potential []float64) error {
	if err := CheckBasic(g, demand, flow); err != nil {
		return err
	}
	if err := CheckPotential(g, potential); err != nil {
		return err
	}
	if cost, value := Cost(g, flow), Value(demand, potential); !(math.Abs(cost-value) <= optimalSlack*cost) {
		return fmt.Errorf("the flow costs %v but the potentials prove %v", cost, value)
	}
	return nil
}

// CheckCost returns an error unless the flow costs what Optimum says.
func CheckCost(g *network.Graph, demand, flow []float64) error {
	optimum, _ := Optimum(g, demand).Float64()
	if cost := Cost(g, flow); !(math.Abs(cost-optimum) <= optimalSlack*optimum) {
		return fmt.Errorf("the flow costs %v but the optimum is %v", cost, optimum)
	}
	return nil
}

// smallEnough is the most nodes on which Check also asks Optimum.
const smallEnough = 25

// Check returns an error unless the answer is all that an exact solver owes on the
// problem, which s must have built: basic; proved by its potentials if s is
// Certifiable; and, on a small graph, as cheap as Optimum.
func (s Spec) Check(g *network.Graph, demand, flow, potential []float64) error {
	var err error
	if s.Certifiable() {
		err = CheckOptimal(g, demand, flow, potential)
	} else {
		err = errors.Join(CheckBasic(g, demand, flow), CheckPotential(g, potential))
	}
	if err == nil && s.Nodes <= smallEnough {
		err = CheckCost(g, demand, flow)
	}
	if err != nil {
		return fmt.Errorf("%v: %w", s, err)
	}
	return nil
}
