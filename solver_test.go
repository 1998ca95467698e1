package tsgpu_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
	"github.com/tsgpu/tsgpu/network"
)

// roads is large enough for the booster and its worker threads.
func roads(seed uint64) (*network.Graph, []float64) {
	return testgraph.Spec{
		Family: testgraph.Roads, Nodes: 20000, Weights: testgraph.RealWeights, Demands: testgraph.WholeDemand, Seed: seed,
	}.Build()
}

//nolint:revive // t goes first in a helper
func solved(
	t *testing.T, ctx context.Context, g *network.Graph, demand []float64, options tsgpu.Options,
) *tsgpu.Result {
	t.Helper()
	result, err := tsgpu.Solve(ctx, g, demand, options)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := tsgpu.Verify(t.Context(), g, demand, result.Flow, result.Potential, options); err != nil {
		t.Fatal(err)
	}
	return result
}

func TestTwoEdgesOfNineTenths(t *testing.T) {
	g := graphOfTriples(t, 0, 1, 0.9, 1, 2, 0.9)
	r := solved(t, t.Context(), g, []float64{1, 1, -2}, tsgpu.Options{})
	if r.Cost != 2.7 || r.Status != tsgpu.Optimal || r.Iterations != 0 {
		t.Errorf("cost %v, %s after %d steps; want 2.7 at once", r.Cost, r.Status, r.Iterations)
	}
}

func TestThreadsNeverChangeTheResult(t *testing.T) {
	g, demand := roads(1)
	one, all := solved(t, t.Context(), g, demand, tsgpu.Options{Threads: 1}),
		solved(t, t.Context(), g, demand, tsgpu.Options{})
	if one.Iterations == 0 || !slices.Equal(one.Flow, all.Flow) || !slices.Equal(one.Potential, all.Potential) {
		t.Errorf("cost %v after %d steps on one thread, %v after %d on all", one.Cost, one.Iterations,
			all.Cost, all.Iterations)
	}
}

func TestConcurrentSolvesShareASolver(t *testing.T) {
	g, demand := roads(2)
	want, solver := solved(t, t.Context(), g, demand, tsgpu.Options{}), tsgpu.NewSolver(g)
	var all sync.WaitGroup
	for range 3 {
		all.Go(func() {
			if got, err := solver.Solve(t.Context(), demand, tsgpu.Options{}); err != nil || got.Cost != want.Cost {
				t.Errorf("a concurrent solve differs, with error %v", err)
			}
		})
	}
	all.Wait()
}

func TestWarmStartTakesFewerSteps(t *testing.T) {
	g, demand := roads(3)
	cold := solved(t, t.Context(), g, demand, tsgpu.Options{})
	for v := 0; v+1 < len(demand); v += 200 {
		demand[v], demand[v+1] = demand[v]+1, demand[v+1]-1
	}
	warm := solved(t, t.Context(), g, demand, tsgpu.Options{Start: cold})
	if warm.Status == tsgpu.Stopped || 2*warm.Iterations > cold.Iterations {
		t.Errorf("%s after %d steps warm, against %d cold", warm.Status, warm.Iterations, cold.Iterations)
	}
	for i := range cold.Flow {
		cold.Flow[i], cold.Potential[i%g.Nodes()] = math.NaN(), math.Inf(1)
	}
	if spoilt := solved(t, t.Context(), g, demand, tsgpu.Options{Start: cold}); spoilt.Status == tsgpu.Stopped {
		t.Errorf("a useless start left a gap of %v", spoilt.Gap)
	}
}

// countdown is a context that ends once it has been asked so many times.
type countdown struct {
	context.Context
	cancel func()
	mu     sync.Mutex
	left   int
}

func (c *countdown) Err() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.left--; c.left < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func TestCancellingAnywhereLeavesTrueBoundsAndNoGoroutine(t *testing.T) {
	g, demand := roads(4)
	optimum := solved(t, t.Context(), g, demand, tsgpu.Options{Exact: true}).Cost
	goroutines := runtime.NumGoroutine()
	for _, options := range []tsgpu.Options{{Exact: true}, {Method: tsgpu.Fast}} {
		status, stops := tsgpu.Stopped, 0
		for looks := 0; status == tsgpu.Stopped; looks, stops = looks+1+looks/3, stops+1 {
			ctx, cancel := context.WithCancel(t.Context())
			r := solved(t, &countdown{Context: ctx, cancel: cancel, left: looks}, g, demand, options)
			cancel()
			if status = r.Status; r.LowerBound > optimum*(1+rounding) || r.Cost < optimum*(1-rounding) {
				t.Errorf("cancelled at look %d: [%v, %v] misses %v", looks, r.LowerBound, r.Cost, optimum)
			}
		}
		if stops < 10 {
			t.Errorf("only %d cancellations stopped the solve", stops)
		}
	}
	for tries := 0; runtime.NumGoroutine() > goroutines; tries++ { // one that has signalled its end may still be exiting
		if time.Sleep(10 * time.Millisecond); tries == 500 {
			t.Fatalf("%d goroutines are left behind", runtime.NumGoroutine()-goroutines)
		}
	}
}

func TestProgressBoundsTheWholeProblem(t *testing.T) {
	g, demand := roads(5)
	optimum, certified := solved(t, t.Context(), g, demand, tsgpu.Options{Exact: true}).Cost, 0
	solved(t, t.Context(), g, demand, tsgpu.Options{Trace: true, Progress: func(p tsgpu.Progress) {
		if p.LowerBound > optimum*(1+1e-12) || p.Cost < optimum*(1-1e-12) {
			t.Errorf("after %d steps [%v, %v] misses %v", p.Iterations, p.LowerBound, p.Cost, optimum)
		}
		if p.LowerBound > 0 {
			certified++
		}
	}})
	if certified < 3 {
		t.Errorf("the trace has %d certificates", certified)
	}
}

func TestBadCallsAreInputErrors(t *testing.T) {
	edge, pair := graphOfTriples(t, 0, 1, 1), []float64{1, -1}
	for name, call := range map[string]struct {
		g       *network.Graph
		demand  []float64
		options tsgpu.Options
	}{
		"no graph":         {nil, pair, tsgpu.Options{}},
		"a short demand":   {edge, pair[:1], tsgpu.Options{}},
		"a NaN demand":     {edge, []float64{math.NaN(), 1}, tsgpu.Options{}},
		"a NaN eps":        {edge, pair, tsgpu.Options{Eps: math.NaN()}},
		"negative threads": {edge, pair, tsgpu.Options{Threads: -1}},
		"a strange method": {edge, pair, tsgpu.Options{Method: "slow"}},
		"a strange device": {edge, pair, tsgpu.Options{Backend: "abacus"}},
		"a foreign start":  {edge, pair, tsgpu.Options{Start: &tsgpu.Result{}}},
		"an overflow":      {graphOfTriples(t, 0, 1, 1e300), []float64{1e300, -1e300}, tsgpu.Options{}},
		"an underflow":     {graphOfTriples(t, 0, 1, 1e-300), []float64{1e-300, -1e-300}, tsgpu.Options{Method: tsgpu.Fast}},
	} {
		if _, err := tsgpu.Solve(t.Context(), call.g, call.demand, call.options); !errors.Is(err, tsgpu.ErrInput) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}
