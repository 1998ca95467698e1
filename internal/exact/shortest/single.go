package shortest

import (
	"context"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/network"
)

// Count returns how many nodes supply and how many receive.
func Count(demand []float64) (sources, sinks int) {
	for _, d := range demand {
		if d > 0 {
			sources++
		} else if d < 0 {
			sinks++
		}
	}
	return sources, sinks
}

// Solve returns an optimal flow, supported on a forest and whole if the demand
// is, and potentials that prove it up to rounding. The graph must be connected,
// with positive weights, and the demand balanced up to rounding. The only error
// is the context's, and it comes with no answer.
//
// One source or one sink takes one search, which no other solver beats.
// Otherwise a few hundred sources and sinks take about five searches in all, and
// two thousand about ten. Beyond that, boosting and the simplex method are quicker.
func Solve(ctx context.Context, g *network.Graph, demand []float64) (flow, potential []float64, err error) {
	switch sources, sinks := Count(demand); {
	case sources == 0 || sinks == 0:
		return make([]float64, g.Edges()), make([]float64, g.Nodes()), nil
	case sources == 1:
		return solveSingle(ctx, g, demand, 1, sinks)
	case sinks == 1:
		return solveSingle(ctx, g, demand, -1, sources)
	}
	return solveSparse(ctx, g, demand)
}

// solveSingle routes all demand on the shortest-path tree of the one node whose
// demand has the given sign.
func solveSingle(
	ctx context.Context, g *network.Graph, demand []float64, sign float64, others int,
) (flow, potential []float64, err error) {
	s := newSearcher(g)
	for v, d := range demand {
		s.nodes[v].wanted = sign*d < 0
	}
	arrival, err := s.from(ctx, int32(slices.IndexFunc(demand, func(d float64) bool { return sign*d > 0 })), others)
	if err != nil {
		return nil, nil, err
	}
	flow = make([]float64, g.Edges())
	excess := make([]compensated.Sum, g.Nodes())
	for _, v := range slices.Backward(s.order[1:]) {
		excess[v].Add(demand[v])
		if sent := excess[v].Value(); sent != 0 {
			parent, direction := s.across(arrival[v], v)
			flow[arrival[v]] = direction * sent
			excess[parent].AddSum(excess[v])
		}
	}
	return flow, s.labels(-sign, s.nodes[s.order[len(s.order)-1]].label), nil
}
