package solve

import (
	"context"
	"fmt"
	"math"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/exact/maxflow"
	"github.com/tsgpu/tsgpu/internal/exact/shortest"
	"github.com/tsgpu/tsgpu/network"
)

// Infeasible is tsgpu.InfeasibleError.
type Infeasible struct {
	Amount           float64
	Supply, Capacity float64
	Cut              []int
}

func (e *Infeasible) Error() string {
	where, them := "the cut", "it"
	if len(e.Cut) > 0 {
		where = fmt.Sprint("node ", e.Cut[0])
	}
	if len(e.Cut) > 1 {
		where, them = fmt.Sprintf("%s and %d more", where, len(e.Cut)-1), "them"
	}
	return fmt.Sprintf("infeasible: %g must leave %s, but the arcs out of %s carry %g", e.Supply, where, them, e.Capacity)
}

func (e *Infeasible) Unwrap() error { return fault.ErrInput }

// measureCut returns what must leave the flooded nodes, and what can.
func measureCut(g *network.Digraph, demand []float64, side []maxflow.Side) *Infeasible {
	e, inside := &Infeasible{}, make([]bool, g.Nodes())
	var supply, capacity, amount compensated.Sum
	for v, d := range demand {
		if inside[v] = side[v] == maxflow.Flooded; inside[v] {
			e.Cut = append(e.Cut, v)
			supply.Add(d)
		}
	}
	c := g.Columns()
	for i, u := range c.From {
		if inside[u] == inside[c.To[i]] {
			continue
		}
		low, out := c.Limits(i)
		if !inside[u] {
			out = -low
		}
		supply.Add(max(-out, 0))
		capacity.Add(max(out, 0))
	}
	amount.AddSum(supply)
	amount.AddSum(capacity.Negated())
	e.Amount, e.Supply, e.Capacity = amount.Value(), supply.Value(), capacity.Value()
	return e
}

// provenInfeasible returns the cut if more than rounding cannot pass it, and otherwise nil.
func provenInfeasible(g *network.Digraph, demand []float64, side []maxflow.Side) *Infeasible {
	const rounding = 0x1p-51
	e, mass := measureCut(g, demand, side), 0.0
	for _, v := range e.Cut {
		mass += math.Abs(demand[v])
	}
	if mass += e.Capacity; e.Amount > rounding*mass || e.Amount >= 1 && mass < 0x1p53 {
		return e
	}
	return nil
}

// Unbounded is tsgpu.UnboundedError.
type Unbounded struct {
	Cycle, Nodes []int
	Cost         float64
}

func (e *Unbounded) Error() string {
	through := ""
	if len(e.Nodes) > 0 {
		through = fmt.Sprint(" through node ", e.Nodes[0])
	}
	return fmt.Sprintf("unbounded: a cycle of length %d%s costs %g and has no capacity", len(e.Cycle), through, e.Cost)
}

func (e *Unbounded) Unwrap() error { return fault.ErrInput }

// searchArcs is shortest.Directed with a cycle as an *Unbounded.
func searchArcs(ctx context.Context, g *network.Digraph, source, target int32) (*shortest.Tree, error) {
	tree, err := shortest.Directed(ctx, g, source, target)
	if err != nil || tree.Cycle == nil {
		return tree, err
	}
	e := &Unbounded{}
	var cost compensated.Sum
	for _, step := range tree.Cycle {
		e.Cycle, e.Nodes = append(e.Cycle, int(step.Edge)), append(e.Nodes, int(step.Node))
		cost.Add(g.Arc(int(step.Edge)).Cost)
	}
	if e.Cost = cost.Value(); !(e.Cost < 0) {
		return nil, errCostRange
	}
	return nil, e
}

// ShortestTree returns the shortest paths from a node along the open arcs of g, as far as the target's
// if there is one.
func ShortestTree(ctx context.Context, g *network.Digraph, from int, to *int) (*shortest.Tree, error) {
	if g == nil {
		return nil, fault.Input("the graph is nil")
	}
	ends, target := []int{from}, int32(shortest.Everywhere)
	if to != nil {
		ends, target = append(ends, *to), int32(*to)
	}
	for _, v := range ends {
		if v < 0 || v >= g.Nodes() {
			return nil, fault.Input("there is no node %d: the graph has %d, numbered from 0", v, g.Nodes())
		}
	}
	return searchArcs(ctx, g.WithoutLimits(), int32(from), target)
}
