package bench

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/approx"
	"github.com/tsgpu/tsgpu/internal/paper/mwround"
	"github.com/tsgpu/tsgpu/network"
)

// BoostingOptions say what Boosting runs.
type BoostingOptions struct {
	Family        Family
	Nodes         int
	Approximators []string
	Eps           []float64
	FixedStep     bool
	MaxRounds     int
	Seed          uint64
}

// boostingReport is the outcome of Boosting.
type boostingReport struct {
	Machine hardware     `json:"machine"`
	Family  Family       `json:"family"`
	Nodes   int          `json:"nodes"`
	Edges   int          `json:"edges"`
	Runs    []boostedRun `json:"runs"`
}

// boostedRun is one solve by the paper's method.
type boostedRun struct {
	Approximator string  `json:"approximator"`
	Eps          float64 `json:"eps"`
	Alpha        float64 `json:"alpha"`
	// Seconds includes BuildSeconds.
	BuildSeconds float64 `json:"build_seconds"`
	Seconds      float64 `json:"seconds"`
	// Rounds covers every guess and residual; Bound is the lemma's for a single guess.
	Rounds int     `json:"rounds"`
	Bound  float64 `json:"bound"`
	// Reached says that the loop's own bounds came within Eps before the rounds ran out.
	Reached bool `json:"reached"`
}

func (r Runner) runBoosting(ctx context.Context, options BoostingOptions) (*boostingReport, error) {
	p, err := options.Family.generate(options.Nodes)
	if err != nil {
		return nil, err
	}
	g, demand, err := p.asGraph()
	if err != nil {
		return nil, err
	}
	report := &boostingReport{Machine: thisMachine(), Family: options.Family, Nodes: g.Nodes(), Edges: g.Edges()}
	fmt.Fprintf(r.Table,
		"%v\n%s, %d nodes and %d edges, on one thread. Rounds until the loop's own gap is eps, over all guesses;\n",
		report.Machine, report.Family, report.Nodes, report.Edges)
	fmt.Fprint(r.Table, "\">\" marks a run that met its limit. The bound is 4 alpha^2 ln(2m)/eps^2, for one guess.\n\n")
	printRow(r.Table, "approximator", "alpha", "build s", "eps", "rounds", "bound", "seconds")
	for _, name := range options.Approximators {
		for _, eps := range options.Eps {
			run, err := boostOnce(ctx, g, demand, name, tsgpu.Options{
				Method: tsgpu.Paper, Eps: eps, Backend: r.Backend, Threads: 1,
				FixedStep: options.FixedStep, MaxRounds: options.MaxRounds, Seed: options.Seed,
			})
			if err != nil {
				return report, err
			}
			report.Runs = append(report.Runs, run)
			printRow(r.Table, name, run.cells()...)
		}
	}
	return report, nil
}

func boostOnce(
	ctx context.Context, g *network.Graph, demand []float64, name string, options tsgpu.Options,
) (boostedRun, error) {
	run := boostedRun{Approximator: name, Eps: options.Eps}
	build, err := approx.Named(name)
	if err != nil {
		return run, err
	}
	options.Approximator = func(ctx context.Context, g *network.Graph, seed uint64) (approx.Approximator, error) {
		start := time.Now()
		defer func() { run.BuildSeconds += time.Since(start).Seconds() }()
		return build(ctx, g, seed)
	}
	start := time.Now()
	result, err := tsgpu.Solve(ctx, g, demand, options)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return run, err
	}
	own := result.Boosting
	if own == nil {
		return run, fmt.Errorf("%w: a problem of %d nodes is too small to boost", tsgpu.ErrInput, g.Nodes())
	}
	run.Seconds, run.Rounds, run.Alpha = time.Since(start).Seconds(), result.Iterations, own.Alpha
	run.Bound, run.Reached = mwround.Bound(run.Eps, run.Alpha, g.Edges()), own.Cost <= (1+run.Eps)*own.LowerBound
	return run, nil
}

func (b boostedRun) cells() []string {
	rounds := strconv.Itoa(b.Rounds)
	if !b.Reached {
		rounds = ">" + rounds
	}
	return []string{
		figure(b.Alpha), figure(b.BuildSeconds), fmt.Sprint(b.Eps), rounds, fmt.Sprintf("%.1e", b.Bound), figure(b.Seconds),
	}
}
