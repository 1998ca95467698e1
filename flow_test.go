package tsgpu_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/network"
)

func digraphOf(t testing.TB, arcs ...network.Arc) *network.Digraph {
	t.Helper()
	g, err := network.FromArcs(arcs)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// arc is an arc with no lower limit.
func arc(from, to int, cost, capacity float64) network.Arc {
	return network.Arc{From: from, To: to, Cost: cost, Capacity: network.AtMost(capacity)}
}

var unlimited = math.Inf(1)

// limitedGrid is a square of opposite arcs whose capacities bind, with a demand at every node.
func limitedGrid(t testing.TB, side int) (*network.Digraph, []float64) {
	rng, demand := rand.New(rand.NewPCG(3, 4)), make([]float64, side*side)
	var arcs []network.Arc
	for v := range demand {
		for _, u := range []int{v - 1, v - side} {
			if u >= 0 && (u != v-1 || v%side > 0) {
				for _, ends := range [][2]int{{u, v}, {v, u}} {
					arcs = append(arcs, arc(ends[0], ends[1], float64(1+rng.IntN(99)), float64(15+rng.IntN(40))))
				}
			}
		}
		amount := float64(rng.IntN(12))
		demand[v] += amount
		demand[len(demand)-1-v] -= amount
	}
	return digraphOf(t, arcs...), demand
}

func TestSmallFlowsByHand(t *testing.T) {
	for name, c := range map[string]struct {
		arcs         []network.Arc
		demand, flow []float64
		cost         float64
	}{
		"parallel arcs fill cheapest first": {
			[]network.Arc{arc(0, 1, 5, unlimited), arc(0, 1, 1, 2), arc(0, 1, 0, 0), arc(0, 1, 2, 3)},
			[]float64{6, -6}, []float64{1, 2, 0, 3}, 13,
		},
		"a two-way arc runs backwards": {
			[]network.Arc{{From: 0, To: 1, Cost: 2, Capacity: network.AtMost(3), TwoWay: true}, arc(1, 0, 7, unlimited)},
			[]float64{-4, 4}, []float64{-3, 1}, 13,
		},
		"a lower limit forces a round trip": {
			[]network.Arc{{From: 0, To: 1, Cost: 3, Lower: 2}, arc(1, 0, 4, unlimited)},
			[]float64{0, 0}, []float64{2, 2}, 14,
		},
		"a loop that pays is filled": {
			[]network.Arc{arc(0, 0, -2, 5), arc(0, 1, 1, unlimited), arc(1, 1, 3, 5)},
			[]float64{1, -1}, []float64{5, 1, 0}, -9,
		},
		"a vast capacity on an arc that pays costs no digits": {
			[]network.Arc{arc(0, 1, -1, 1e18), arc(1, 0, 2, 1e18)}, []float64{0.1, -0.1}, []float64{0.1, 0}, -0.1,
		},
		"a forbidden arc costs no digits": {
			[]network.Arc{arc(0, 2, 1e32, unlimited), arc(0, 1, 0.25, unlimited), arc(1, 2, 0.5, unlimited)},
			[]float64{1, 0, -1}, []float64{0, 1, 1}, 0.75,
		},
		"tenths fit their sum": {
			[]network.Arc{arc(0, 2, 0, unlimited), arc(1, 2, 0, unlimited), arc(2, 3, 1, 0.3)},
			[]float64{0.1, 0.2, 0, -0.3}, []float64{0.1, 0.2, 0.3}, 0.3,
		},
		"a cycle that pays only by rounding is no gain": {
			[]network.Arc{arc(0, 1, 0.3, unlimited), arc(1, 2, -0.1, unlimited), arc(2, 0, -0.2, unlimited)},
			[]float64{1, -1, 0}, []float64{1, 0, 0}, 0.3,
		},
	} {
		g := digraphOf(t, c.arcs...)
		for _, method := range []tsgpu.Method{"", tsgpu.Fast} {
			options := tsgpu.FlowOptions{Options: tsgpu.Options{Exact: true, Method: method}}
			r, err := tsgpu.MinCostFlow(t.Context(), g, c.demand, options)
			if err != nil {
				t.Errorf("%s by %q: %v", name, method, err)
				continue
			}
			near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-15*math.Abs(b) }
			if !slices.EqualFunc(r.Flow, c.flow, near) || !near(r.Cost, c.cost) || r.Status != tsgpu.Optimal {
				t.Errorf("%s by %q: %+v", name, method, r)
			}
			if b, err := tsgpu.VerifyFlow(t.Context(), g, c.demand, r.Flow, r.Potential, options); err != nil || b.Gap > 1e-12 {
				t.Errorf("%s by %q: verified as %+v, %v", name, method, b, err)
			}
		}
	}
}

func TestBadFlowProblemsAreInputErrors(t *testing.T) {
	g, demand := digraphOf(t, arc(0, 1, 1, 5)), []float64{1, -1}
	with := func(o tsgpu.Options) tsgpu.FlowOptions { return tsgpu.FlowOptions{Options: o} }
	for want, c := range map[string]struct {
		g       *network.Digraph
		demand  []float64
		options tsgpu.FlowOptions
	}{
		"is nil":                   {nil, demand, tsgpu.FlowOptions{}},
		"1 values for 2 nodes":     {g, []float64{1}, tsgpu.FlowOptions{}},
		"must be finite":           {g, []float64{math.NaN(), 0}, tsgpu.FlowOptions{Partial: true}},
		"supply is 2 but demand":   {g, []float64{2, -1}, tsgpu.FlowOptions{}},
		"needs an undirected":      {g, demand, with(tsgpu.Options{Method: tsgpu.Paper})},
		"belongs to another graph": {g, demand, with(tsgpu.Options{Start: &tsgpu.Result{}})},
		"cannot be normalized":     {g, demand, tsgpu.FlowOptions{Options: tsgpu.Options{Normalize: true}, Partial: true}},
		"range of float64": {
			digraphOf(t, arc(0, 1, 1e200, unlimited)), []float64{1e200, -1e200}, tsgpu.FlowOptions{},
		},
		"unbounded: a cycle of":    {digraphOf(t, arc(0, 1, 1, 5), arc(1, 1, -1, unlimited)), demand, tsgpu.FlowOptions{}},
		"infeasible: 1 must leave": {g, []float64{-1, 1}, tsgpu.FlowOptions{}},
	} {
		if _, err := tsgpu.MinCostFlow(t.Context(), c.g, c.demand, c.options); !errors.Is(err, tsgpu.ErrInput) ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestOneUnitTooManyAmongBillionsIsInfeasible(t *testing.T) {
	const vast = 1e15
	g := digraphOf(t, arc(0, 1, 1, vast), arc(1, 2, 1, vast-1), arc(2, 3, 1, vast))
	_, err := tsgpu.MinCostFlow(t.Context(), g, []float64{vast, 0, 0, -vast}, tsgpu.FlowOptions{})
	if cut, ok := errors.AsType[*tsgpu.InfeasibleError](err); !ok || cut.Amount != 1 ||
		!slices.Equal(cut.Cut, []int{0, 1}) {
		t.Errorf("got %v", err)
	}
}

func TestTheBoosterHandsOverWithinItsSteps(t *testing.T) {
	g, demand := limitedGrid(t, 70)
	r, err := tsgpu.MinCostFlow(t.Context(), g, demand, tsgpu.FlowOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(r.Stages, []string{"presolve", "fast", "simplex"}) || r.Iterations > 45 || r.Gap != 0 {
		t.Errorf("%d steps of %v to a gap of %g", r.Iterations, r.Stages, r.Gap)
	}
	demand[0], demand[1] = demand[0]+1, demand[1]-1
	warm, err := tsgpu.MinCostFlow(t.Context(), g, demand, tsgpu.FlowOptions{Options: tsgpu.Options{Start: r}})
	if err != nil || warm.Iterations > 20 || warm.Gap != 0 {
		t.Errorf("from a start: %+v, %v", warm, err)
	}
}

func TestAnInfeasibleNetworkEndsTheBoosterEarly(t *testing.T) {
	g, demand := limitedGrid(t, 70)
	for v := range demand {
		demand[v] += 2 * math.Copysign(1, float64(len(demand)/2-v)-0.5)
	}
	steps := 0
	options := tsgpu.FlowOptions{Options: tsgpu.Options{
		Method: tsgpu.Fast, Progress: func(p tsgpu.Progress) { steps = p.Iterations },
	}}
	_, err := tsgpu.MinCostFlow(t.Context(), g, demand, options)
	cut, ok := errors.AsType[*tsgpu.InfeasibleError](err)
	if !ok || steps > 55 {
		t.Fatalf("got %v after %d steps", err, steps)
	}
	if amount, err := tsgpu.VerifyCut(t.Context(), g, demand, cut.Cut, options); err != nil || amount != cut.Amount {
		t.Errorf("the cut proves %v, %v; it claims %v", amount, err, cut.Amount)
	}
	options.Partial = true
	r, err := tsgpu.MinCostFlow(t.Context(), g, demand, options)
	if err != nil {
		t.Fatal(err)
	}
	supply := 0.0
	for _, d := range demand {
		supply += max(d, 0)
	}
	if b, err := tsgpu.VerifyFlow(t.Context(), g, demand, r.Flow, r.Potential, options); err != nil || b.Gap != 0 ||
		r.Moved != supply-cut.Amount {
		t.Errorf("moved %v of %v with %v stuck; verified as %+v, %v", r.Moved, supply, cut.Amount, b, err)
	}
}

func TestAFlowDependsOnNoThreadsAndNoSharing(t *testing.T) {
	g, demand := limitedGrid(t, 56)
	solver, results := tsgpu.NewFlowSolver(g), make([]*tsgpu.Result, 3)
	var all sync.WaitGroup
	for i := range results {
		all.Go(func() {
			results[i], _ = solver.Solve(t.Context(), demand, tsgpu.FlowOptions{Options: tsgpu.Options{Threads: i}})
		})
	}
	all.Wait()
	if results[0] == nil || results[0].Iterations == 0 ||
		!reflect.DeepEqual(results[0], results[1]) || !reflect.DeepEqual(results[0], results[2]) {
		t.Error("the results differ")
	}
}

// endingAt is a context that ends once it has been asked so many times.
type endingAt struct {
	context.Context
	left *int
}

func (c endingAt) Err() error {
	if *c.left--; *c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestAFlowStoppedAtAnyStageHasTrueBounds(t *testing.T) {
	g, demand := limitedGrid(t, 56)
	for _, partial := range []bool{false, true} {
		options, total := tsgpu.FlowOptions{Options: tsgpu.Options{Threads: 1}, Partial: partial}, math.MaxInt
		if partial {
			demand[0] += 500
		}
		best, err := tsgpu.MinCostFlow(endingAt{t.Context(), &total}, g, demand, options)
		if err != nil {
			t.Fatal(err)
		}
		proved := 0.0
		for asks, total := 0, math.MaxInt-total; asks < total; asks += 1 + min(asks, total-asks)/3 {
			r, err := tsgpu.MinCostFlow(endingAt{t.Context(), new(asks)}, g, demand, options)
			if err != nil {
				t.Fatal(asks, err)
			}
			b, err := tsgpu.VerifyFlow(t.Context(), g, demand, r.Flow, r.Potential, options)
			if err != nil || max(r.LowerBound, b.LowerBound) > best.Cost || r.Cost < best.Cost ||
				(r.Flow == nil) != math.IsInf(r.Cost, 1) || r.Flow == nil && r.Status != tsgpu.Stopped {
				t.Fatalf("after %d: %v to %v, %s, verified as %+v, %v", asks, r.LowerBound, r.Cost, r.Status, b, err)
			}
			if r.Flow == nil {
				proved = max(proved, r.LowerBound)
			}
		}
		if proved < 0.9*best.Cost {
			t.Errorf("no solve without a flow proved more than %v of %v", proved, best.Cost)
		}
	}
}

func TestProgressOnArcsTellsTrueBounds(t *testing.T) {
	g, demand := limitedGrid(t, 56)
	var heard []tsgpu.Progress
	r, err := tsgpu.MinCostFlow(t.Context(), g, demand, tsgpu.FlowOptions{Options: tsgpu.Options{
		Trace: true, Progress: func(p tsgpu.Progress) { heard = append(heard, p) },
	}})
	if err != nil || len(heard) < 3 {
		t.Fatal(heard, err)
	}
	for _, p := range heard {
		if p.LowerBound <= 0 || p.LowerBound > r.Cost || p.Cost < r.Cost {
			t.Errorf("heard %+v, and the optimum is %v", p, r.Cost)
		}
	}
}

func TestDirectedPathsAgreeWithFloydAndWarshall(t *testing.T) {
	const n = 12
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 5))
		var want [n][n]float64
		for u := range n {
			for v := range n {
				want[u][v] = unlimited
			}
			want[u][u] = 0
		}
		arcs := []network.Arc{arc(n-1, 0, -1000, 0)}
		for range 24 {
			a := arc(rng.IntN(n), rng.IntN(n), float64(rng.IntN(20)-int(seed%5)), 0.5)
			a.TwoWay = a.Cost >= 0 && rng.IntN(5) == 0
			if arcs, want[a.From][a.To] = append(arcs, a), min(want[a.From][a.To], a.Cost); a.TwoWay {
				want[a.To][a.From] = min(want[a.To][a.From], a.Cost)
			}
		}
		direct, reachesCycle := want, false
		for via := range n {
			for u := range n {
				for v := range n {
					want[u][v] = min(want[u][v], want[u][via]+want[via][v])
				}
			}
		}
		for v := range n {
			reachesCycle = reachesCycle || want[0][v] < unlimited && want[v][v] < 0
		}
		g := digraphOf(t, arcs...)
		distances, err := tsgpu.DirectedDistances(t.Context(), g, 0)
		if cycle, ok := errors.AsType[*tsgpu.UnboundedError](err); ok && reachesCycle {
			if _, err := tsgpu.VerifyCycle(g.WithoutLimits(), cycle.Cycle); err != nil {
				t.Errorf("seed %d: %v", seed, err)
			}
			continue
		}
		if reachesCycle || !slices.Equal(distances, want[0][:]) {
			t.Fatalf("seed %d: got %v, %v; want %v", seed, distances, err, want[0])
		}
		distance, route, err := tsgpu.DirectedPath(t.Context(), g, 0, n-1)
		length := 0.0
		for i := 1; i < len(route); i++ {
			length += direct[route[i-1]][route[i]]
		}
		if err != nil || distance != want[0][n-1] || (route == nil) != (distance == unlimited) ||
			route != nil && (length != distance || route[0] != 0 || route[len(route)-1] != n-1) {
			t.Errorf("seed %d: got %v along %v, %v; want %v", seed, distance, route, err, want[0][n-1])
		}
	}
}
