package bench

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/tsgpu/tsgpu"
)

// changedShare of the demands differ between the first solve and the second.
const changedShare = 0.01

// warmReport is the outcome of Warm.
type warmReport struct {
	Machine hardware       `json:"machine"`
	Cases   []resolveTimes `json:"cases"`
}

// resolveTimes compares three ways to solve a changed demand.
type resolveTimes struct {
	Name string `json:"name"`
	// Cold starts from nothing, Prepared reuses a Solver, and Warm its result too.
	Cold     measurement `json:"cold"`
	Prepared measurement `json:"prepared"`
	Warm     measurement `json:"warm"`
}

func (r Runner) runWarm(ctx context.Context, cases []Case) (*warmReport, error) {
	report := &warmReport{Machine: thisMachine()}
	fmt.Fprintf(r.Table,
		"%v\nSeconds to solve again after %g%% of the demands change: "+
			"from nothing, with the Solver, and with its result too.\n\n",
		report.Machine, 100*changedShare)
	printRow(r.Table, "case", "cold", "prepared", "warm", "speed-up")
	var failures error
	for _, c := range cases {
		row, err := r.resolve(ctx, c)
		if err != nil {
			return report, err
		}
		report.Cases = append(report.Cases, row)
		printRow(r.Table, c.Name, row.Cold.time(), row.Prepared.time(), row.Warm.time(), speedup(row.Warm, row.Cold).String())
		failures = errors.Join(failures, firstFailure(c.Name, row.Cold, row.Prepared, row.Warm))
	}
	return report, failures
}

func (r Runner) resolve(ctx context.Context, c Case) (resolveTimes, error) {
	p, err := c.load(ctx)
	if err != nil {
		return resolveTimes{}, err
	}
	g, demand, err := p.asGraph()
	if err != nil {
		return resolveTimes{}, err
	}
	solver := tsgpu.NewSolver(g)
	first, err := solver.Solve(ctx, demand, tsgpu.Options{Backend: r.Backend})
	if err != nil {
		return resolveTimes{}, err
	}
	changed := changeDemands(demand)
	again := func(solver func() *tsgpu.Solver, start *tsgpu.Result) measurement {
		return median(r.Repeats, measurement.finished, func() measurement {
			runtime.GC()
			return timeSolve(func() (*tsgpu.Result, error) {
				return solver().Solve(ctx, changed, tsgpu.Options{Backend: r.Backend, Start: start})
			})
		})
	}
	fresh, kept := func() *tsgpu.Solver { return tsgpu.NewSolver(g) }, func() *tsgpu.Solver { return solver }
	return resolveTimes{c.Name, again(fresh, nil), again(kept, nil), again(kept, first)}, ctx.Err()
}

// changeDemands passes values round among a random few of the nodes that have
// one. The demand stays balanced if those lie in one component.
func changeDemands(demand []float64) []float64 {
	var nodes []int
	for v, d := range demand {
		if d != 0 {
			nodes = append(nodes, v)
		}
	}
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(nodes), func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })
	nodes = nodes[:min(len(nodes), max(2, int(changedShare*float64(len(nodes)))))]
	changed := slices.Clone(demand)
	for i, v := range nodes {
		changed[v] = demand[nodes[(i+1)%len(nodes)]]
	}
	return changed
}
