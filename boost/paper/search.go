package paper

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tsgpu/tsgpu/approx"
	"github.com/tsgpu/tsgpu/internal/graph/minspan"
	"github.com/tsgpu/tsgpu/mw"
	"github.com/tsgpu/tsgpu/network"
)

const (
	// split places a guess in the bracket, on a log scale. The lower bound is the
	// slower one to move, and a half takes about twice the rounds.
	split = 0.2
	// firstTolerance is a trial's ε as a share of the way from its guess to the upper bound.
	firstTolerance = 0.5
	// firstPatience, added to the rounds so far, is a trial's limit. A guess very near the
	// optimum can take far longer than any other, while both bounds are there to be had.
	firstPatience = 64
	// stageEps is the accuracy of a trial on a residual, and so the rate at which that shrinks.
	stageEps = 0.4
	// stageGuess discounts the lemma's bound on a residual, which is up to α times too high.
	stageGuess = 0.5
	// remainder is the share of the gap that the spanning tree may account for.
	remainder = 0.1
	// flowCap, times the supply, caps the flow on an edge. No optimal flow exceeds the
	// supply, and on a very light edge guess·p/w could drown the demand in rounding.
	flowCap = 1 << 10
	// maxStages is more halvings of a residual than float64 can tell apart.
	maxStages = 60
	// finestEps is the least accuracy asked of a trial: float32 resolves no less.
	finestEps = 1e-6
)

// search narrows the bounds on one demand by trials. Both bounds are true at all times.
type search struct {
	graph    *network.Graph
	tree     *minspan.Tree
	demand   []float64
	routing  []float64 // of the demand, on the tree
	settings Settings
	loop     loop
	// suspect is the approximator, unless its guarantee holds by construction.
	suspect approx.Approximator

	rounds int
	// flow routes the demand at the cost upper, and slope is that of feasible potentials of value lower.
	flow, slope  []float64
	upper, lower float64
}

// newSearch starts from the spanning tree's flow and zero potentials.
func newSearch(ctx context.Context, g *network.Graph, demand []float64, settings Settings) *search {
	root := slices.Index(demand, slices.MaxFunc(demand, func(a, b float64) int {
		return cmp.Compare(math.Abs(a), math.Abs(b))
	}))
	s := &search{
		graph: g, tree: minspan.Of(ctx, g, int32(root)), demand: demand, settings: settings,
		slope: make([]float64, g.Edges()),
	}
	s.routing = s.tree.Complete(demand, s.slope)
	s.flow, s.upper = s.routing, s.cost(s.routing)
	return s
}

func (s *search) cost(flow []float64) float64 { return floats.Norm(weighted(s.graph, flow), 1) }

func (s *search) goesOn(ctx context.Context) bool {
	return s.upper > (1+s.settings.Eps)*s.lower && s.rounds < s.settings.MaxRounds && ctx.Err() == nil
}

// run bisects on the guess. Each trial starts where the last one ended, and is only
// as accurate as the bracket calls for.
func (s *search) run(ctx context.Context) error {
	var start []float64
	floor := s.treeBound(s.routing)
	for tolerance := firstTolerance; s.goesOn(ctx); {
		low := max(s.lower, floor)
		guess := low * math.Pow(s.upper/low, split)
		eps := max(tolerance*min(s.upper/guess-1, 1), finestEps)
		t := trial{routing: s.routing, guess: guess, eps: eps, start: start, maxRounds: firstPatience + s.rounds}
		o, err := s.try(ctx, t)
		if err != nil {
			return err
		}
		if value, slope := s.feasible(t, o); value > s.lower {
			s.lower, s.slope = value, slope
		}
		start = o.sum
		if o.status != mw.Solved {
			wanted := math.Sqrt(guess) * math.Sqrt(s.upper)
			if err := s.reduce(ctx, t, o); err != nil {
				return err
			}
			if o.status == mw.OracleFailed && s.upper > wanted {
				tolerance /= 2
			}
		}
		if s.settings.Progress != nil {
			s.settings.Progress(s.rounds, s.upper, s.lower)
		}
	}
	return nil
}

// reduce makes a flow of a trial that did not reach its guess. It boosts again on what is left of
// the demand, until the spanning tree routes the rest cheaply.
func (s *search) reduce(ctx context.Context, t trial, o outcome) (err error) {
	flow := make([]float64, s.graph.Edges())
	for range maxStages {
		if o.status != mw.Solved {
			for e, f := range flowOf(s.graph, t.guess, o.weights) {
				flow[e] = max(min(flow[e]+f, flowCap), -flowCap)
			}
			t.guess *= t.eps * stageGuess
		} else {
			t.guess *= 2 // the residual costs more than that
		}
		complete := s.tree.Complete(s.demand, flow)
		spent, total := s.cost(flow), s.cost(complete)
		if total < s.upper {
			s.flow, s.upper = complete, total
		}
		if !s.goesOn(ctx) || spent >= s.upper || total-spent <= remainder*(total-s.lower) {
			break
		}
		t = trial{
			routing: floats.SubTo(make([]float64, len(flow)), complete, flow), guess: t.guess, eps: stageEps,
			maxRounds: math.MaxInt,
		}
		if o, err = s.try(ctx, t); err != nil {
			return err
		}
	}
	return nil
}

// try runs a trial within the rounds that are left.
func (s *search) try(ctx context.Context, t trial) (outcome, error) {
	t.maxRounds = min(t.maxRounds, s.settings.MaxRounds-s.rounds)
	o, err := s.loop.run(ctx, t)
	if err != nil {
		return o, err
	}
	s.rounds += max(o.rounds, 1)
	return o, s.audit(t, o)
}

// feasible scales a trial's potentials until they are just feasible, and returns their value and slope.
func (s *search) feasible(t trial, o outcome) (value float64, slope []float64) {
	steepest := floats.Norm(o.slope, math.Inf(1))
	if !(steepest > 0 && steepest < math.Inf(1)) {
		return 0, nil
	}
	slope = floats.ScaleTo(make([]float64, len(o.slope)), 1/steepest, o.slope)
	return floats.Dot(weighted(s.graph, t.routing), slope), slope
}

// treeBound returns a lower bound on the optimum for the demand of a flow on the tree.
func (s *search) treeBound(routing []float64) float64 {
	return s.cost(routing) / float64(s.graph.Nodes())
}

// audit checks OPT ≤ α⟨d,φ⟩ for a trial's demand, against what is proved of its optimum.
func (s *search) audit(t trial, o outcome) error {
	if s.suspect == nil {
		return nil
	}
	proved, _ := s.feasible(t, o)
	proved = max(proved, s.treeBound(t.routing))
	demand, potential := divergence(s.graph, t.routing), make([]float64, s.graph.Nodes())
	if err := s.suspect.Query(demand, potential); err != nil {
		return err
	}
	doubt := auditSlack * floats.Norm(t.routing, 1) * floats.Norm(potential, math.Inf(1))
	if estimate := s.suspect.Alpha() * (floats.Dot(demand, potential) + doubt); !(estimate >= proved*(1-auditSlack)) {
		return fmt.Errorf("%w: on one demand α·⟨d,φ⟩ is at most %.3g of the optimum", approx.ErrGuarantee, estimate/proved)
	}
	return nil
}

// auditSlack keeps rounding from being taken for a broken guarantee.
const auditSlack = 1e-12
