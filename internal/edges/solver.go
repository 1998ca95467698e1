package edges

import (
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/tsgpu/tsgpu/internal/exact/simplex"
	"github.com/tsgpu/tsgpu/internal/geometry/points"
	"github.com/tsgpu/tsgpu/internal/graph/forest"
	"github.com/tsgpu/tsgpu/internal/proof/gap"
	"github.com/tsgpu/tsgpu/network"
)

func env(name string, x float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return v
	}
	return x
}

var (
	growth       = int(env("GROWTH", 4))
	partnerCount = int(env("K", 3))
	idleEdges    = env("IDLE", 4)
	slackShare   = env("SLACK", 0.1)
	coarseEps    = env("COARSE", 3e-3)
	boostNodes   = int(env("BOOST", 50000))
	debug        = env("DEBUG", 0) > 0
	t0           = time.Now()
)

// solver is the state of one solve.
type solver struct {
	Settings
	unit float64
	best Answer // for the finest level
}

func (s *solver) solve(ctx context.Context, m *merged) (Answer, error) {
	levels := m.hierarchy(s.Threads)
	fine := levels[len(levels)-1]
	s.best = Answer{Potential: make([]float64, fine.Len()), Cost: math.Inf(1)}
	at := Answer{Potential: make([]float64, 2)}
	if amount := min(levels[0].mass[0], -levels[0].mass[1]); fine.penalty == 0 ||
		levels[0].Distance(0, 1) < 2*fine.penalty {
		at.Moves = []network.Move{{From: 0, To: 1, Amount: amount}}
	}
	if len(levels) == 1 {
		levels = append(levels, fine)
	}
	for k, l := range levels[1:] {
		at.Moves = l.refine(levels[k], at.Moves)
		if l == fine {
			s.offerPlan(fine, at.Moves)
		}
		if ctx.Err() != nil || l != fine && (s.Start != nil || l.Dim > points.TreeDim) {
			continue
		}
		var err error
		if s.Start != nil {
			at.Moves, at.Potential = m.restrictMoves(s.Start.Moves), m.restrict(s.Start.Potential)
		} else if l.Dim > points.TreeDim {
			at.Potential = make([]float64, l.Len())
		} else {
			at.Potential, err = l.extend(ctx, levels[k], at.Potential, s.Threads)
		}
		if err == nil {
			err = s.improve(ctx, l, &at, l == fine)
		}
		if err != nil && ctx.Err() == nil {
			return Answer{}, err
		}
	}
	return s.best, nil
}

// extend returns potentials for l's sinks from those of a coarser level.
func (l *level) extend(ctx context.Context, coarse *level, solved []float64, threads int) ([]float64, error) {
	potential := make([]float64, l.Len())
	_, err := l.transform(ctx, sinkSide, potential, coarse, solved, false, 1, threads)
	return potential, err
}

func (s *solver) offerPlan(l *level, plan []network.Move) {
	if cost := l.cost(plan); !(cost >= s.best.Cost) || s.best.Moves == nil {
		s.best.Moves, s.best.Cost = plan, cost
	}
}

// improve runs rounds on one level until its gap is small enough.
func (s *solver) improve(ctx context.Context, l *level, at *Answer, finest bool) error {
	eps := max(s.Eps, gap.Optimal/16)
	if !finest {
		eps = max(eps, coarseEps)
	}
	slack := slackShare * eps
	g, potential := newGraph(l, at.Moves), at.Potential
	at.Cost, at.LowerBound = l.cost(at.Moves), math.Inf(-1)
	if finest {
		at.Cost = s.best.Cost
	}
	boost := s.AlwaysBoost || l.Len() > boostNodes
	for round := 0; ; round++ {
		t1 := time.Now()
		feasible := slices.Clone(potential[:l.Len()])
		partners, err := l.tighten(ctx, feasible, slack, partnerCount, s.Threads)
		if err != nil {
			return err
		}
		value := l.value(feasible)
		if value > at.LowerBound {
			at.Potential, at.LowerBound = feasible, value
		}
		if finest && at.LowerBound > s.best.LowerBound {
			s.best.Potential, s.best.LowerBound = at.Potential, at.LowerBound
		}
		if finest && s.Progress != nil {
			s.Progress(s.best.Cost*s.unit, min(s.best.LowerBound, s.best.Cost)*s.unit)
		}
		if debug {
			fmt.Printf("n %d round %d edges %.1f  %.7g  %.7g gap %.2g  price %v  at %v\n", l.Len(), round,
				float64(len(g.from))/float64(l.Len()), value, at.Cost, at.Cost/at.LowerBound-1, time.Since(t1), time.Since(t0))
		}
		if at.Cost <= (1+eps)*max(at.LowerBound, 0) {
			return nil
		}
		if round == 0 {
			potential = append(slices.Clone(feasible), 0)[:len(g.demand)]
		} else if round < 30 {
			g.prune(potential, int(idleEdges*float64(l.Len())))
		}
		for side, list := range partners {
			g.addPartners(side, list)
		}
		if added := g.settle(); added == 0 && !boost {
			if slack == 0 || !finest {
				return nil
			}
			slack = 0
			continue
		} else if added == 0 || round > 30 {
			boost = false
		}
		if potential, err = s.solveGraph(ctx, g, potential, boost, max(eps, 4e-4)/4); err != nil {
			return err
		}
		plan, err := g.plan(ctx)
		if err != nil {
			return err
		}
		if cost := l.cost(plan); cost < at.Cost {
			at.Moves, at.Cost = plan, cost
		}
		if finest {
			s.offerPlan(l, plan)
		}
	}
}

// solveGraph replaces the graph's flow with a better one on a forest, and returns its potentials.
func (s *solver) solveGraph(
	ctx context.Context, g *graph, guess []float64, boost bool, eps float64,
) ([]float64, error) {
	net, err := g.network()
	if err != nil {
		return nil, err
	}
	var flow, potential []float64
	if boost {
		if flow, potential, err = s.Boost(ctx, net, g.demand, g.flow, guess, eps); err != nil {
			return nil, err
		}
	}
	if flow != nil {
		err = forest.CancelCycles(ctx, net, flow)
	} else {
		s.Ran("simplex")
		// Short of the optimum, the simplex still has a feasible flow.
		flow, potential, _ = simplex.Solve(ctx, net, g.demand, &simplex.Start{Flow: g.flow, Potential: guess})
	}
	if g.flow = flow; g.penalty > 0 {
		for v := range potential { // the hub is last
			potential[v] -= potential[len(potential)-1]
		}
	}
	return potential, err
}
