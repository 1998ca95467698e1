package edges

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/exact/simplex"
	"github.com/tsgpu/tsgpu/internal/graph/forest"
	"github.com/tsgpu/tsgpu/internal/proof/gap"
	"github.com/tsgpu/tsgpu/network"
)

// pricing is feasible potentials, and for each point of each side the partners that limit it most.
type pricing struct {
	potential []float64
	partners  [2][]int32
}

// price transforms the sources' potentials, and then the sinks', unless the first is within eps.
// It keeps the best bound in the level's answer.
func (s *solver) price(
	ctx context.Context, l *level, at *Answer, potential []float64, slack, eps float64, count int,
) (p pricing, err error) {
	p.potential = l.shrunk(potential, slack)
	for side := range p.partners {
		if p.partners[side], err = l.transform(ctx, side, p.potential, l, p.potential, count, s.Threads); err != nil {
			return p, err
		}
		value := l.value(p.potential)
		if value > at.LowerBound || at.Potential == nil {
			at.Potential, at.LowerBound = slices.Clone(p.potential), value
		}
		if l == s.level && at.LowerBound > s.best.LowerBound {
			s.best.Potential, s.best.LowerBound = at.Potential, at.LowerBound
		}
		if at.within(eps) {
			break
		}
	}
	if s.Progress != nil {
		s.Progress(s.best.Cost*s.unit, min(s.best.LowerBound, s.best.Cost)*s.unit)
	}
	return p, nil
}

// improve runs rounds on one level until its gap is small enough. It returns the gap that it began with.
func (s *solver) improve(
	ctx context.Context, l *level, at *Answer, start []network.Move, potential []float64,
) (firstGap float64, err error) {
	eps := max(s.Eps, gap.Optimal/16)
	if l != s.level {
		eps *= coarseShare
	}
	slack, optimal := slackShare*min(eps, 1), false
	at.Potential = nil
	if len(s.levels) == 1 { // it has been solved, so a bound is probably all that it lacks
		if _, err := s.price(ctx, l, at, potential, 0, eps, 1); err != nil || at.within(eps) {
			return at.gap(), err
		}
	}
	g := newGraph(l, start)
	for round := 0; ; round++ {
		p, err := s.price(ctx, l, at, potential, slack, eps, partnerCount)
		if err != nil {
			return math.Inf(1), err
		}
		if round == 0 {
			firstGap, potential = at.gap(), append(p.potential, 0)[:len(g.demand)]
			if l != s.level {
				eps = max(eps, roundGain*min(firstGap, 1))
			}
		}
		if at.within(eps) || optimal && at.Cost-at.LowerBound <= noise*l.size(p.potential) {
			return firstGap, nil
		}
		if round > 0 && round < pruningRounds {
			g.prune(potential, idleEdges*len(l.mass))
		}
		if g.grow(p.partners) == 0 && optimal {
			if slack == 0 || l != s.level {
				return firstGap, nil
			}
			slack = 0
			continue
		}
		if potential, optimal, err = s.solveGraph(ctx, g, potential, s.boostTo(l, round, eps, at.gap())); err != nil {
			return firstGap, err
		}
		plan, err := g.plan(ctx)
		if err != nil {
			return firstGap, err
		}
		if s.offer(l, at, plan, l.cost(plan)); l == s.level && at.within(eps) {
			return firstGap, nil
		}
	}
}

// boostTo returns the gap to which the booster should solve a round's graph, or 0 for the simplex.
func (s *solver) boostTo(l *level, round int, eps, reached float64) float64 {
	wanted := roundGain * min(reached, 1)
	if s.AlwaysBoost && round == 0 || len(l.mass) >= boostPoints && wanted >= boostGap && round < boostRounds {
		return max(wanted, boostGap, eps/2)
	}
	return 0
}

// solveGraph replaces the graph's flow with a better one on a forest, and returns its potentials.
// With an eps of 0 they are optimal.
func (s *solver) solveGraph(
	ctx context.Context, g *graph, guess []float64, eps float64,
) (potential []float64, optimal bool, err error) {
	net, err := network.FromColumns(len(g.demand), g.from, g.to, g.weight)
	if err != nil {
		return nil, false, fault.Input("%w", err)
	}
	var flow []float64
	if eps > 0 {
		if flow, potential, err = s.Boost(ctx, net, g.demand, g.flow, guess, eps); err != nil {
			return nil, false, err
		}
	}
	if optimal = flow == nil; optimal {
		s.Ran("simplex")
		// Short of the optimum, the simplex still has a feasible flow.
		flow, potential, _ = simplex.Solve(ctx, net, g.demand, &simplex.Start{Flow: g.flow, Potential: guess})
	} else {
		err = forest.CancelCycles(ctx, net, flow)
	}
	if g.flow = flow; g.penalty > 0 {
		for v := range potential { // the hub is last
			potential[v] -= potential[len(potential)-1]
		}
	}
	return potential, optimal, err
}
