package shortest

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/network"
)

// Distances returns every node's distance from one, on any graph: +Inf if there
// is no route, and math.MaxFloat64 if the sum overflows.
func Distances(ctx context.Context, g *network.Graph, from int32) ([]float64, error) {
	s := newSearcher(g)
	_, err := s.from(ctx, from, nil)
	return s.labels(1, math.Inf(1)), err
}

// Route returns a distance as Distances does, and the nodes of a route that long, if any.
func Route(ctx context.Context, g *network.Graph, from, to int32) (distance float64, route []int, err error) {
	s := newSearcher(g)
	arrival, err := s.from(ctx, from, func(v int32) bool { return v == to })
	if err != nil || math.IsInf(s.Label[to], 1) {
		return s.Label[to], nil, err
	}
	for v := to; v != from; v, _ = s.across(arrival[v], v) {
		route = append(route, int(v))
	}
	route = append(route, int(from))
	slices.Reverse(route)
	return s.Label[to], route, nil
}
