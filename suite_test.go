package tsgpu_test

import (
	"math"
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/bench"
	"github.com/tsgpu/tsgpu/internal/testing/testenv"
)

func TestSuite(t *testing.T) {
	if testing.Short() {
		t.Skip("solves every case of the suite three times")
	}
	cases, err := bench.ReadSuite(t.Context(), testenv.Shared(t, "data/suite.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	const listed = 1e-10 // the optima are rounded
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			g, demand, err := c.Graph(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			solver := tsgpu.NewSolver(g)
			for _, options := range []tsgpu.Options{{}, {Exact: true}, {Method: tsgpu.Fast}} {
				r, err := solver.Solve(t.Context(), demand, options)
				if err != nil {
					t.Fatal(err)
				}
				t.Logf("%v: %d steps, gap %.2g", r.Stages, r.Iterations, r.Gap)
				if r.LowerBound > c.Optimum*(1+listed) || r.Cost < c.Optimum*(1-listed) {
					t.Errorf("%v: [%v, %v] misses %v", r.Stages, r.LowerBound, r.Cost, c.Optimum)
				}
				if r.Gap > tsgpu.DefaultEps && (options.Method == "" || c.Group != "stress") {
					t.Errorf("%v: the gap is %v", r.Stages, r.Gap)
				}
				if options.Exact && (r.Status != tsgpu.Optimal || math.Abs(r.Cost/c.Optimum-1) > listed) {
					t.Errorf("%v: %s at %v, but the optimum is %v", r.Stages, r.Status, r.Cost, c.Optimum)
				}
				if options.Method != "" && (r.Iterations == 0 || slices.Contains(r.Stages, "simplex")) {
					t.Errorf("a shortcut answered for the named method: %v", r.Stages)
				}
				if _, err := tsgpu.Verify(t.Context(), g, demand, r.Flow, r.Potential, tsgpu.Options{}); err != nil {
					t.Errorf("%v: %v", r.Stages, err)
				}
			}
		})
	}
}
