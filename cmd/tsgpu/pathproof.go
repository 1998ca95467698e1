package main

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/internal/exact/shortest"
	"github.com/tsgpu/tsgpu/internal/proof/gap"
	"github.com/tsgpu/tsgpu/network"
)

// proveRoute has the verifier bound the distance between a route's ends. The flow is one unit along the
// route, and the potentials are minus the distances from its start. Arcs that start out of reach are left
// out, since a negative cycle among them has no potentials and bears on no route.
func proveRoute(ctx context.Context, all network.ArcColumns, route []int, distance []float64) (tsgpu.Bounds, error) {
	next, taken := slices.Repeat([]int32{-1}, len(distance)), make([]int, len(distance))
	for i, v := range route[1:] {
		next[route[i]] = int32(v)
	}
	var open network.ArcColumns
	add := func(u, v int32, cost float64) {
		if math.IsInf(distance[u], 1) {
			return
		}
		open.From, open.To, open.Cost = append(open.From, u), append(open.To, v), append(open.Cost, cost)
		if next[u] == v && (taken[u] == 0 || cost < open.Cost[taken[u]-1]) {
			taken[u] = len(open.Cost)
		}
	}
	for i, cost := range all.Cost {
		if _, capacity := all.Limits(i); capacity == 0 {
			continue
		}
		if add(all.From[i], all.To[i], cost); all.IsTwoWay(i) {
			add(all.To[i], all.From[i], cost)
		}
	}
	g, err := network.FromArcColumns(len(distance), open)
	if err != nil {
		return tsgpu.Bounds{}, err
	}
	first, last := route[0], route[len(route)-1]
	ceiling := distance[last] // keeps far nodes from costing digits; a negative arc could lead back from them
	if slices.ContainsFunc(open.Cost, func(cost float64) bool { return cost < 0 }) {
		ceiling = math.Inf(1)
	}
	demand, flow, potential := make([]float64, len(distance)), make([]float64, g.Arcs()), make([]float64, len(distance))
	demand[first]++
	demand[last]--
	for v, d := range distance {
		if d = min(d, ceiling); !math.IsInf(d, 1) {
			potential[v] = -d
		}
		if taken[v] > 0 {
			flow[taken[v]-1] = 1
		}
	}
	return tsgpu.VerifyFlow(ctx, g, demand, flow, potential, tsgpu.FlowOptions{})
}

// prove returns the result of a plain search, with the bounds that the verifier finds for its route.
func (p *pathRun) prove(ctx context.Context, route []int) (*tsgpu.Result, error) {
	var all network.ArcColumns
	var distance []float64
	var err error
	if p.arcs != nil {
		all = p.arcs.Columns()
		distance, err = p.distances(ctx, route[0])
	} else {
		all.From, all.To, all.Cost = p.graph.Network.Columns()
		all.TwoWay = slices.Repeat([]bool{true}, len(all.Cost))
		distance, err = shortest.Distances(ctx, p.graph.Network, int32(route[0])) // which lets far ones overflow
	}
	if err != nil {
		return nil, err
	}
	bounds, err := proveRoute(ctx, all, route, distance)
	result := p.searched()
	result.Cost, result.LowerBound, result.Gap = bounds.Cost, bounds.LowerBound, bounds.Gap
	if result.Gap > gap.Optimal { // costs of both signs can cancel to less than their rounding
		result.Status = tsgpu.Stopped
	}
	return result, err
}
