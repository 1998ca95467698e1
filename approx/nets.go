package approx

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tsgpu/tsgpu/network"
)

const (
	// netGrowth is the ratio of one level's spacing to the last. At 2 road graphs
	// have twice the α, and at 4 images take three times the rounds.
	netGrowth = 3
	// netReach, times the spacing, is how far a point sends. The overlap lets the
	// shares of neighbours cancel, which keeps α small.
	netReach = 3
	// netShares caps the entries a point, where the graph's dimension is high.
	netShares = 16
)

// Nets is the approximator for most graphs. It carries Sherman's lattice operator over to
// the graph's own metric, with no embedding. Each level keeps a random net of the
// previous one's points, at a larger spacing, and each point shares its demand
// among the nearest of them, the nearer taking more.
func Nets(ctx context.Context, g *network.Graph, seed uint64) (Approximator, error) {
	if err := check(g); err != nil {
		return nil, err
	}
	s, random, r := newSearcher(ctx, g), newRandom(seed), newRouting(g.Nodes())
	for spacing := s.lightest(); len(r.at) > 1; {
		if spacing *= netGrowth; math.IsInf(netReach*spacing, 1) {
			return nil, fmt.Errorf("%w: its distances overflow", network.ErrInvalid)
		}
		if net := s.net(r.at, spacing, random); len(net) < len(r.at) {
			near := s.nearestFew(net, netShares, netReach*spacing)
			r.advance(net, func(point int, send send) { share(near[r.at[point]], netReach*spacing, send) })
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return r.gather(ctx, g, func(_, _ int32) float64 { return 0 })
}

// lightest returns the least weight.
func (s *searcher) lightest() float64 {
	least := math.Inf(1)
	for _, w := range s.weight {
		least = min(least, w)
	}
	return least
}

// net picks points, in random order, that are at least spacing apart, until every
// other one is nearer than that to one of them.
func (s *searcher) net(points []int32, spacing float64, random *rand.Rand) (net []int32) {
	covered := s.blankLabels()
	for _, i := range random.Perm(len(points)) {
		if covered[points[i]] == unreached {
			net = append(net, points[i])
			s.lower(covered, points[i:i+1], spacing)
		}
	}
	slices.Sort(net)
	return net
}

// share divides a point's demand among the net points near it. A share falls
// linearly with distance, to nothing at the reach.
func share(near []label, reach float64, send send) {
	total := 0.0
	for _, l := range near {
		total += 1 - l.distance/reach
	}
	for _, l := range near {
		send(l.source, (1-l.distance/reach)/total, l.distance)
	}
}
