package tsgpu

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/exact/shortest"
	"github.com/tsgpu/tsgpu/network"
)

// Path returns the exact distance between two nodes, and the nodes of a shortest
// route, both ends included. Where there is no route they are +Inf and nil.
func Path(ctx context.Context, g *network.Graph, from, to int) (distance float64, route []int, err error) {
	if err := checkNodes(g, from, to); err != nil {
		return 0, nil, err
	}
	if distance, route, err = shortest.Route(ctx, g, int32(from), int32(to)); err != nil {
		return 0, nil, err
	}
	if distance == math.MaxFloat64 {
		return 0, nil, errDistanceOverflow
	}
	return distance, route, nil
}

// Distances returns every node's exact distance from one, +Inf where there is no route.
func Distances(ctx context.Context, g *network.Graph, from int) ([]float64, error) {
	if err := checkNodes(g, from); err != nil {
		return nil, err
	}
	distances, err := shortest.Distances(ctx, g, int32(from))
	if err != nil {
		return nil, err
	}
	if slices.Contains(distances, math.MaxFloat64) {
		return nil, errDistanceOverflow
	}
	return distances, nil
}

var errDistanceOverflow = fault.Input("a distance overflows float64; scale the weights down")

func checkNodes(g *network.Graph, nodes ...int) error {
	if g == nil {
		return fault.Input("the graph is nil")
	}
	for _, v := range nodes {
		if v < 0 || v >= g.Nodes() {
			return fault.Input("there is no node %d: the graph has %d, numbered from 0", v, g.Nodes())
		}
	}
	return nil
}
