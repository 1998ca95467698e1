package approx

import (
	"context"

	"github.com/tsgpu/tsgpu/internal/paper/linear"
	"github.com/tsgpu/tsgpu/network"
)

// routing builds a linear cost approximator from a scheme that moves demand level
// by level, until all of it has met, and so cancelled, at one point. Every point
// stands at a node, and its row of P charges what it holds for the distance in the
// graph that it is sent. So ‖Pd‖₁ pays for a flow that routes d, and OPT ≤ ‖Pd‖₁.
type routing struct {
	levels []linear.Level
	// at has the node of each of the current points.
	at []int32
	// spread leads to the current points.
	spread *linear.Sparse
}

// send moves a share of one point's demand to a point of the next level, which is
// at most distance away in the graph.
type send func(to int32, share, distance float64)

// newRouting starts with a point at each node.
func newRouting(nodes int) *routing {
	spread := linear.Identity(nodes)
	return &routing{at: spread.Column, spread: spread}
}

// advance moves to points at the nodes next. The shares that route sends from a point must sum to 1.
func (r *routing) advance(next []int32, route func(point int, send send)) {
	spread, cost := &linear.Sparse{Images: len(next)}, make([]float64, len(r.at))
	for point := range r.at {
		route(point, func(to int32, share, distance float64) {
			spread.Add(to, share)
			cost[point] += share * distance
		})
		spread.EndRow()
	}
	r.levels = append(r.levels, linear.Level{Spread: r.spread, Cost: cost})
	r.at, r.spread = next, spread
}

// gather ends the routing by sending everything to the node of the first point.
func (r *routing) gather(
	ctx context.Context, g *network.Graph, distance func(u, v int32) float64,
) (Approximator, error) {
	if len(r.at) > 1 || len(r.levels) == 0 {
		r.advance(r.at[:1], func(point int, send send) { send(0, 1, distance(r.at[point], r.at[0])) })
	}
	return fromLevels(ctx, g, r.levels, true)
}
