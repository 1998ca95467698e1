package tsgpu_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
	"github.com/tsgpu/tsgpu/network"
)

func wantRejected(t *testing.T, err error, reason string) {
	t.Helper()
	if !errors.Is(err, tsgpu.ErrRejected) || !strings.Contains(err.Error(), reason) {
		t.Errorf("got %v, want a rejection with %q", err, reason)
	}
}

func TestVerifyFlowRejectsWhatIsTamperedWith(t *testing.T) {
	g := digraphOf(t, arc(0, 1, 1, 2), arc(0, 1, 5, unlimited), network.Arc{From: 1, To: 2, Cost: 1, Lower: 1},
		arc(2, 1, -1, unlimited))
	demand, potential := []float64{3, 0, -3}, []float64{6, 1, 0}
	check := func(flow, potential []float64) (tsgpu.Bounds, error) {
		return tsgpu.VerifyFlow(t.Context(), g, demand, flow, potential, tsgpu.FlowOptions{})
	}
	if b, err := check([]float64{2, 1, 3, 0}, potential); err != nil || b != (tsgpu.Bounds{Cost: 10, LowerBound: 10}) {
		t.Fatal(b, err)
	}
	for _, c := range []struct {
		reason          string
		flow, potential []float64
	}{
		{"its limits are 0 and 2", []float64{math.Nextafter(2, 3), 1, 3, 0}, potential},
		{"its limits are 0 and +Inf", []float64{2, 1, 2, -1}, potential},
		{"its limits are 1 and +Inf", []float64{2, 1, 0.5, 0}, potential},
		{"the flow is NaN", []float64{2, math.NaN(), 3, 0}, potential},
		{"it misses", []float64{2, 0.999, 2.999, 0}, potential},
		{"it misses", []float64{0, 0, 1e30, 1e30}, potential}, // an idle circulation drowns nothing
		{"with no capacity at most 5", []float64{2, 1, 3, 0}, []float64{6.001, 1, 0}},
		{"the potential is +Inf", []float64{2, 1, 3, 0}, []float64{unlimited, 1, 0}},
		{"3 flows and 3 potentials", []float64{2, 1, 3}, potential},
	} {
		_, err := check(c.flow, c.potential)
		wantRejected(t, err, c.reason)
	}
	// What is let pass as rounding buys no better bound.
	for _, c := range [][2][]float64{
		{{2, 1 - 1e-10, 3 - 1e-10, 0}, potential},
		{{2, 1, 3, 0}, {0x1p50 + 16, 0x1p50 + 1, 0x1p50}},
	} {
		if b, err := check(c[0], c[1]); err != nil || b.Cost < 10 || b.LowerBound > 10 {
			t.Errorf("%v: got %+v, %v", c, b, err)
		}
	}
	if b, err := check([]float64{0, 3, 3, 0}, []float64{0x1p50 + 16, 0x1p50 + 1, 0x1p50}); err != nil ||
		b.LowerBound > 10 {
		t.Errorf("a dear flow with steep potentials gives %+v, %v", b, err)
	}
}

func TestVastPotentialsHideNoNegativeCycle(t *testing.T) {
	g := digraphOf(t, arc(0, 1, 1, unlimited), arc(1, 0, -2, unlimited))
	_, err := tsgpu.VerifyFlow(t.Context(), g, []float64{0, 0}, []float64{0, 0}, []float64{1e18, 1e18},
		tsgpu.FlowOptions{})
	wantRejected(t, err, "cycle of negative cost")
}

func TestVerifyAsksAPartialFlowToMoveAllItCanFromTheCheapestSources(t *testing.T) {
	g, demand := digraphOf(t, arc(0, 2, 1, 9), arc(1, 2, 4, 9), arc(2, 3, 0, 3)), []float64{5, 5, 0, -4}
	check := func(flow, potential []float64) (tsgpu.Bounds, error) {
		return tsgpu.VerifyFlow(t.Context(), g, demand, flow, potential, tsgpu.FlowOptions{Partial: true})
	}
	if b, err := check([]float64{3, 0, 3}, []float64{1, 1, 0, 0}); err != nil || b.Cost != 3 || b.Gap != 0 {
		t.Error(b, err)
	}
	if b, err := check([]float64{0, 3, 3}, []float64{1, 4, 0, 0}); err != nil || b.Cost != 12 || b.LowerBound > 3 {
		t.Errorf("a flow from the dear source gives %+v, %v", b, err)
	}
	_, err := check([]float64{2, 0, 2}, make([]float64, 4))
	wantRejected(t, err, "more could reach it")
	_, err = check([]float64{5, 0, 3}, make([]float64, 4))
	wantRejected(t, err, "")
}

func TestVerifyCutAndCycleRejectFalseProofs(t *testing.T) {
	g := digraphOf(t, arc(0, 1, 1, unlimited), arc(1, 2, -3, 2), arc(2, 0, 1, unlimited), arc(1, 0, -2, unlimited),
		arc(2, 1, -9, unlimited))
	demand := []float64{3, 0, -3}
	if amount, err := tsgpu.VerifyCut(t.Context(), g, demand, []int{1, 0, 1}, tsgpu.FlowOptions{}); amount != 1 ||
		err != nil {
		t.Error(amount, err)
	}
	for _, cut := range [][]int{nil, {0}, {2}, {0, 1, 2}, {3}, {-1}} {
		_, err := tsgpu.VerifyCut(t.Context(), g, demand, cut, tsgpu.FlowOptions{})
		wantRejected(t, err, "cut")
	}
	_, err := tsgpu.VerifyCut(t.Context(), g, demand, []int{0, 1}, tsgpu.FlowOptions{Partial: true})
	wantRejected(t, err, "must leave the cut")

	if cost, err := tsgpu.VerifyCycle(g, []int{3, 0}); cost != -1 || err != nil {
		t.Error(cost, err)
	}
	for reason, cycle := range map[string][]int{
		"at most 2": {0, 1, 2}, "not negative": {}, "does not leave": {0, 4}, "not where it began": {3}, "names arc 5": {5},
	} {
		_, err := tsgpu.VerifyCycle(g, cycle)
		wantRejected(t, err, reason)
	}
}

func TestNoChangeToPotentialsProvesMoreThanTheOptimum(t *testing.T) {
	accepted := 0
	for seed := range uint64(300) {
		p, options := testgraph.RandomArcs(seed, 12), tsgpu.FlowOptions{Partial: seed%2 == 0}
		g, demand := p.Build()
		r, err := tsgpu.MinCostFlow(t.Context(), g, demand, options)
		if err != nil {
			continue
		}
		want := p.Solve(options.Partial)
		for v := range r.Potential {
			for _, change := range []float64{p.CostUnit, -p.CostUnit} {
				r.Potential[v] += change
				// With no flow, nothing caps the bound at a cost.
				b, err := tsgpu.VerifyFlow(t.Context(), g, demand, nil, r.Potential, options)
				if r.Potential[v] -= change; err != nil {
					continue
				}
				if accepted++; b.LowerBound > want.Cost+1e-6*max(want.Gross, p.CostUnit*p.FlowUnit) {
					t.Fatalf("%v: proved %v above %v", p, b.LowerBound, want.Cost)
				}
			}
		}
	}
	if accepted < 500 {
		t.Errorf("only %d were accepted", accepted)
	}
}
