package flux

import (
	"context"
	"math"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/exact/decompose"
	"github.com/tsgpu/tsgpu/internal/geometry/points"
	"github.com/tsgpu/tsgpu/internal/proof/straight"
	"github.com/tsgpu/tsgpu/network"
)

// Centres returns the pixels as points, with a coordinate for each axis in use, and at least one.
func Centres(b straight.Box) points.Set {
	axes := b.Axes()
	if len(axes) == 0 {
		axes = []int{2}
	}
	set := points.Set{Metric: points.L2, Dim: len(axes), Coordinates: make([]float64, 0, len(axes)*b.Pixels())}
	for z := range b.Shape[0] {
		for y := range b.Shape[1] {
			for x := range b.Shape[2] {
				for _, axis := range axes {
					set.Coordinates = append(set.Coordinates, float64([3]int{z, y, x}[axis])*b.Spacing[axis])
				}
			}
		}
	}
	return set
}

// transitRounding is the share of the amount through a pixel that rounding may seem to leave there.
const transitRounding = 0x1p-44

// Plan follows chains of moves from each source to its sinks. A shipment's distance is that of its chain.
func Plan(ctx context.Context, b straight.Box, moves []network.Move) ([]decompose.Shipment, error) {
	from, to := make([]int32, len(moves)), make([]int32, len(moves))
	length, flow := make([]float64, len(moves)), make([]float64, len(moves))
	sent, through := make([]compensated.Sum, b.Pixels()), make([]float64, b.Pixels())
	for i, m := range moves {
		if min(m.From, m.To) < 0 || max(m.From, m.To) >= len(sent) {
			return nil, fault.Input("a move goes from %d to %d, but the pixels are 0 to %d", m.From, m.To, len(sent)-1)
		}
		from[i], to[i], length[i], flow[i] = int32(m.From), int32(m.To), b.Distance(m.From, m.To), m.Amount
		sent[m.From].Add(m.Amount)
		sent[m.To].Add(-m.Amount)
		through[m.To] += math.Abs(m.Amount)
	}
	demand := through
	for v := range demand {
		if net := sent[v].Value(); math.Abs(net) > transitRounding*through[v] {
			demand[v] = net
		} else {
			demand[v] = 0
		}
	}
	g, err := network.FromColumns(len(demand), from, to, length)
	if err != nil {
		return nil, fault.Input("%w", err)
	}
	return decompose.Plan(ctx, g, demand, flow)
}
