package solve

import (
	"context"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/exact/shortest"
	"github.com/tsgpu/tsgpu/internal/exact/sifting"
	"github.com/tsgpu/tsgpu/internal/proof/certificate"
	"github.com/tsgpu/tsgpu/internal/proof/gap"
	"github.com/tsgpu/tsgpu/network"
)

// `go test . -run '^$' -bench DenseGraphs` measures what these change.
const (
	// denseEdges is the number of edges for each node from which sifting beats boosting even on an expander.
	// It beats shortest paths only from denseEdgesForPaths, as potentials far from any flow take many rounds.
	denseEdges, denseEdgesForPaths = 30, 200
	// A core's simplex starts from the last one's optimum, with no booster first, if the graph has at most
	// warmNodes, or under warmShare of its nodes are at a violated edge.
	warmNodes, warmShare = 5000, 0.5
	// siftingRounds is twice what the hardest family takes. Then the whole graph is solved on.
	siftingRounds = 20
	// roundingStretch is the violation, relative to the weights, that is left for Seal to remove.
	roundingStretch = 1 + 0x1p-40
)

func isDense(g *network.Graph, demand []float64) bool {
	if g.Edges() <= denseEdges*g.Nodes() {
		return false
	}
	sources, sinks := shortest.Count(demand)
	few := min(sources, sinks) <= 1 || areFew(sources+sinks, g)
	return !few || g.Nodes() <= simplexNodes || g.Edges() > denseEdgesForPaths*g.Nodes()
}

// solveDense solves exactly on a core of the edges, and renews that until its potentials prove ε on all of them.
func (s *Solver) solveDense(ctx context.Context, r *run, demand []float64) (best certificate.Certificate, err error) {
	r.ran("sifting")
	sieve := sifting.New(s.graph, r.Threads)
	at := Point{Flow: pages.Make[float64](s.graph.Edges()), Potential: make([]float64, s.graph.Nodes())}
	warm := r.Start != nil && isSparse(r.Start.Flow, s.graph.Nodes())
	if warm {
		copy(at.Flow, r.Start.Flow)
		copy(at.Potential, r.Start.Potential)
	}
	for round := 0; round == 0 || ctx.Err() == nil; round++ {
		stretch, violated := sieve.Price(ctx, at.Potential)
		if round > 0 && ctx.Err() != nil {
			break
		} else if round > 0 && r.provedBy(best, stretch) {
			break
		} else if round == siftingRounds {
			r.Start = &at
			return s.solveInParts(ctx, r, demand)
		}
		core, flow, err := sieve.Renew(at.Flow, at.Potential)
		if err != nil {
			return best, err
		}
		var start *Point
		if warm || round > 0 {
			start = &Point{Flow: flow, Potential: at.Potential}
		}
		near := round > 0 && (violated < warmShare || core.Nodes() <= warmNodes)
		if best, err = r.solveCore(ctx, core, demand, start, near); err != nil {
			return best, err
		}
		sieve.Spread(at.Flow, best.Flow)
		at.Potential = best.Potential
	}
	return certificate.Seal(s.graph, r.result.Demand, at.Flow, at.Potential, r.Threads)
}

func isSparse(flow []float64, most int) bool {
	return !slices.ContainsFunc(flow, func(f float64) bool {
		if f != 0 {
			most--
		}
		return most < 0
	})
}

// provedBy reports whether a core's certificate will do for the whole graph once its potentials are divided
// by the stretch, and if so divides them.
func (r *run) provedBy(c certificate.Certificate, stretch float64) bool {
	if stretch <= roundingStretch {
		return true
	}
	stretch *= roundingStretch
	r.rest = &bounds{}
	if r.Progress != nil {
		r.report(0, c.Cost, c.LowerBound/stretch)
	}
	if !(gap.Of(c.Cost, c.LowerBound/stretch) <= r.Eps*(1-roundingMargin)) {
		return false
	}
	for v := range c.Potential {
		c.Potential[v] /= stretch
	}
	return true
}

// solveCore is silent, since bounds on a core are none on the whole.
func (r *run) solveCore(
	ctx context.Context, core *network.Graph, demand []float64, start *Point, near bool,
) (certificate.Certificate, error) {
	defer func(asked Settings) { r.Settings, r.nearlySolved = asked, false }(r.Settings)
	r.Exact, r.Eps, r.Progress, r.Start, r.nearlySolved = true, 0, nil, start, near
	return NewSolver(core).solveInParts(ctx, r, demand)
}
