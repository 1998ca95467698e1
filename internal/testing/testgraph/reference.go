package testgraph

import (
	"math"
	"math/big"

	"github.com/tsgpu/tsgpu/network"
)

// Optimum returns the least cost of routing the demand, exactly. Whatever a
// component's demand lacks of summing to zero is taken from its largest entry.
// It augments along shortest paths found by Bellman–Ford, so it suits graphs of
// up to a hundred nodes or so.
func Optimum(g *network.Graph, demand []float64) *big.Rat {
	r := reference{graph: g}
	var weightUnit, flowUnit *big.Rat
	_, _, weight := g.Columns()
	r.weight, weightUnit = asMultiples(weight)
	r.excess, flowUnit = asMultiples(demand)
	r.flow = make([]big.Int, g.Edges())
	r.balance(demand)
	for source := range r.excess {
		for r.excess[source].Sign() > 0 {
			r.augment(source)
		}
	}
	var total, term big.Int
	for e := range r.flow {
		total.Add(&total, term.Mul(term.Abs(&r.flow[e]), &r.weight[e]))
	}
	cost := new(big.Rat).SetInt(&total)
	return cost.Mul(cost.Mul(cost, weightUnit), flowUnit)
}

// asMultiples writes the values as whole multiples of one unit.
func asMultiples(values []float64) ([]big.Int, *big.Rat) {
	scale := big.NewInt(1)
	for _, x := range values {
		if denominator := exact(x).Denom(); denominator.Cmp(scale) > 0 {
			scale = denominator // a power of two, so a multiple of the smaller ones
		}
	}
	multiples := make([]big.Int, len(values))
	for i, x := range values {
		r := exact(x)
		multiples[i].Mul(multiples[i].Quo(scale, r.Denom()), r.Num())
	}
	return multiples, new(big.Rat).SetFrac(big.NewInt(1), scale)
}

func exact(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

type reference struct {
	graph                *network.Graph
	weight, flow, excess []big.Int
}

// step is an edge crossed forwards (sign 1) or backwards (sign −1).
type step struct{ edge, tail, sign int }

func (r *reference) balance(demand []float64) {
	for _, members := range components(r.graph) {
		var total big.Int
		largest := members[0]
		for _, v := range members {
			total.Add(&total, &r.excess[v])
			if math.Abs(demand[v]) > math.Abs(demand[largest]) {
				largest = v
			}
		}
		r.excess[largest].Sub(&r.excess[largest], &total)
	}
}

// cancels reports whether the step runs against its edge's flow.
func (r *reference) cancels(s step) bool { return r.flow[s.edge].Sign() == -s.sign }

// augment sends as much as it can from the source to the nearest node in want.
func (r *reference) augment(source int) {
	distance, arrival := r.shortestPaths(source)
	sink := -1
	for v, d := range distance {
		if d != nil && r.excess[v].Sign() < 0 && (sink < 0 || d.Cmp(distance[sink]) < 0) {
			sink = v
		}
	}
	amount := new(big.Int).Set(&r.excess[source])
	limit := func(x *big.Int) {
		if x.CmpAbs(amount) < 0 {
			amount.Abs(x)
		}
	}
	limit(&r.excess[sink])
	for v := sink; v != source; v = arrival[v].tail {
		if r.cancels(arrival[v]) {
			limit(&r.flow[arrival[v].edge])
		}
	}
	for v := sink; v != source; v = arrival[v].tail {
		flow := &r.flow[arrival[v].edge]
		flow.Add(flow, new(big.Int).Mul(amount, big.NewInt(int64(arrival[v].sign))))
	}
	r.excess[source].Sub(&r.excess[source], amount)
	r.excess[sink].Add(&r.excess[sink], amount)
}

// shortestPaths returns the residual distances, nil where there is no path.
func (r *reference) shortestPaths(source int) (distance []*big.Int, arrival []step) {
	distance, arrival = make([]*big.Int, len(r.excess)), make([]step, len(r.excess))
	distance[source] = new(big.Int)
	var through big.Int
	changed := true
	relax := func(s step, head int) {
		switch {
		case distance[s.tail] == nil:
			return
		case r.cancels(s):
			through.Sub(distance[s.tail], &r.weight[s.edge])
		default:
			through.Add(distance[s.tail], &r.weight[s.edge])
		}
		if distance[head] == nil || through.Cmp(distance[head]) < 0 {
			distance[head], arrival[head], changed = new(big.Int).Set(&through), s, true
		}
	}
	for changed {
		changed = false
		for i := range r.flow {
			e := r.graph.Edge(i)
			relax(step{i, e.From, 1}, e.To)
			relax(step{i, e.To, -1}, e.From)
		}
	}
	return distance, arrival
}
