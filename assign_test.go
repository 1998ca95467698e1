package tsgpu_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/costs"
	"github.com/tsgpu/tsgpu/internal/testing/testenv"
)

func ExampleAssign() {
	costs := [][]float64{
		{4, 1},
		{math.Inf(1), -2},
		{7, 5},
	}
	a, _ := tsgpu.Assign(context.Background(), costs, tsgpu.Options{})
	fmt.Println(a.Column, a.Cost, a.Status)
	// Output: [0 1 -1] 2 optimal
}

func ExampleMatch() {
	// Three tracks and three detections, of which only these pairs are near enough to have a distance.
	costs := tsgpu.SparseCosts(3, 3, []int32{0, 0, 1, 2}, []int32{0, 1, 0, 2}, []float64{1, 2, 1.5, 9})
	options := tsgpu.MatchOptions{MaxCost: new(5.0)}
	a, _ := tsgpu.Match(context.Background(), costs, options)
	proved, _ := tsgpu.VerifyMatch(context.Background(), costs, a.Column, a.Potential, options)
	fmt.Println(a.Column, a.Cost, proved.LowerBound)
	// Output: [1 0 -1] 8.5 8.5
}

func randomCosts(rows, columns int, draw func() float64) [][]float64 {
	costs := make([][]float64, rows)
	for i := range costs {
		for range columns {
			costs[i] = append(costs[i], draw())
		}
	}
	return costs
}

func checkMatching(t *testing.T, costs [][]float64, a *tsgpu.Assignment) {
	t.Helper()
	var total, size float64
	used := map[int]bool{}
	for i, j := range a.Column {
		if j >= 0 {
			used[j], total, size = true, total+costs[i][j], size+math.Abs(costs[i][j])
		}
	}
	pairs := len(slices.DeleteFunc(slices.Clone(a.Column), func(j int) bool { return j < 0 }))
	if len(a.Column) != len(costs) || len(used) != pairs || pairs != min(len(costs), len(costs[0])) ||
		math.Abs(total-a.Cost) > 1e-13*size {
		t.Fatalf("%v is not a matching of cost %v in %v", a.Column, a.Cost, costs)
	}
}

func TestAssignSeesSmallCostsBesideTheLargestFloat(t *testing.T) {
	no := math.MaxFloat64
	a, err := tsgpu.Assign(t.Context(), [][]float64{{0.1, 0.2, 0.4}, {0.1, 0.35, 0.5}, {0.1, no, no}}, tsgpu.Options{})
	if err != nil || !slices.Equal(a.Column, []int{1, 2, 0}) || math.Abs(a.Cost-0.8) > 1e-15 {
		t.Errorf("got %+v, %v", a, err)
	}
}

func TestAssignStoppedEarlyStillMatches(t *testing.T) {
	costs := randomCosts(12, 12, rand.New(rand.NewPCG(2, 1)).NormFloat64)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	a, err := tsgpu.Assign(ctx, costs, tsgpu.Options{})
	if err != nil {
		t.Fatal(err)
	}
	checkMatching(t, costs, a)
	if want := bestTotal(costs, tsgpu.MatchOptions{}); a.LowerBound > want+1e-12 || a.Cost < want-1e-12 {
		t.Errorf("%+v does not enclose %v", a, want)
	}
}

func TestAssignStopsWhileSettingUpALargeMatrix(t *testing.T) {
	costs := randomCosts(300, 300, rand.New(rand.NewPCG(2, 1)).NormFloat64)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := tsgpu.Assign(ctx, costs, tsgpu.Options{}); !errors.Is(err, context.Canceled) ||
		errors.Is(err, tsgpu.ErrInput) {
		t.Errorf("cancelled, got %v", err)
	}
	a, err := tsgpu.Assign(t.Context(), costs, tsgpu.Options{TimeLimit: 1})
	if err != nil {
		t.Fatal(err)
	}
	if checkMatching(t, costs, a); a.Status != tsgpu.Stopped || len(a.Stages) > 0 {
		t.Errorf("out of time, got %+v", a.Result)
	}
}

func TestAssignRefusesBadMatrices(t *testing.T) {
	no := math.Inf(1)
	for want, costs := range map[string][][]float64{
		"empty":                      {{}},
		"row 2 has 1 costs":          {{1, 2}, {1}},
		"row 2, column 1 is NaN":     {{1}, {math.NaN()}},
		"row 1, column 2 is -Inf":    {{1, -no}},
		"row 2 cannot be matched":    {{1, 2}, {no, no}},
		"column 2 cannot be matched": {{1, no}, {2, no}, {3, no}},
		"forbidden":                  {{1, no, no}, {1, no, no}, {1, 1, 1}},
		"overflows":                  {{1e308, 1e308}, {1e308, 1e308}},
	} {
		if _, err := tsgpu.Assign(t.Context(), costs, tsgpu.Options{}); !errors.Is(err, tsgpu.ErrInput) ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAssignOnORLibrary(t *testing.T) {
	table, err := costs.Read(t.Context(), format.File(testenv.Shared(t, "data/assign/assign100.txt")), false)
	if err != nil {
		t.Fatal(err)
	}
	a, err := tsgpu.Assign(t.Context(), table.Dense, tsgpu.Options{})
	if err != nil || a.Cost != 305 || a.LowerBound != 305 {
		t.Fatalf("got %+v, %v", a, err)
	}
	checkMatching(t, table.Dense, a)
}

func TestAnIncompleteMatchingComesWithItsProof(t *testing.T) {
	no := math.Inf(1)
	_, err := tsgpu.Assign(t.Context(), [][]float64{{1, 1, 1}, {no, 2, no}, {no, 1, no}}, tsgpu.Options{})
	e, ok := errors.AsType[*tsgpu.UnmatchedError](err)
	if !ok || !slices.Equal(e.Lines, []int{1, 2}) || !slices.Equal(e.Choices, []int{1}) || e.OfColumns {
		t.Errorf("got %#v", err)
	}
}

func TestMatchRefusesBadListsAndOptions(t *testing.T) {
	one := tsgpu.DenseCosts([][]float64{{1}})
	for want, c := range map[string]struct {
		costs   tsgpu.Costs
		options tsgpu.MatchOptions
	}{
		"empty":         {},
		"outside 2 × 2": {costs: tsgpu.SparseCosts(2, 2, []int32{0}, []int32{2}, []float64{1})},
		"and 0 costs":   {costs: tsgpu.SparseCosts(2, 2, []int32{0}, []int32{0}, nil)},
		"the limit":     {costs: tsgpu.SparseCosts(1<<28, 1, nil, nil, nil)},
		"is NaN":        {tsgpu.DenseCosts([][]float64{{math.NaN()}}), tsgpu.MatchOptions{Maximize: true}},
		"finite":        {one, tsgpu.MatchOptions{MaxCost: new(math.NaN())}},
		"choose one":    {one, tsgpu.MatchOptions{MaxCost: new(1.0), Partial: true}},
		"no penalty":    {one, tsgpu.MatchOptions{Options: tsgpu.Options{Penalty: 1}}},
		"exact finish":  {one, tsgpu.MatchOptions{Options: tsgpu.Options{Method: tsgpu.Paper}}},
	} {
		_, err := tsgpu.Match(t.Context(), c.costs, c.options)
		if !errors.Is(err, tsgpu.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestVerifyMatchRejectsWhatDoesNotHold(t *testing.T) {
	no := math.Inf(1)
	square, wide := [][]float64{{1, 4}, {2, 9}}, [][]float64{{1, 4, 6}, {2, 9, no}}
	crowded := [][]float64{{1, no, no}, {2, no, no}, {0, 5, 6}}
	plain, partial, gated := tsgpu.MatchOptions{}, tsgpu.MatchOptions{Partial: true}, tsgpu.MatchOptions{MaxCost: new(3.0)}
	for _, c := range []struct {
		want      string // nothing if the certificate holds
		costs     [][]float64
		options   tsgpu.MatchOptions
		column    []int
		potential []float64
	}{
		{"", square, plain, []int{1, 0}, []float64{1, 2, 0, -3}},
		{"overstep the cost", square, plain, []int{1, 0}, []float64{1, 2 + 1e-12, 0, -3}},
		{"overstep the cost", square, tsgpu.MatchOptions{Maximize: true}, []int{1, 0}, []float64{1, 2, 0, -3}},
		{"matched twice", square, plain, []int{0, 0}, []float64{1, 2, 0, -3}},
		{"not matched", square, plain, []int{0, -1}, []float64{1, 2, 0, -3}},
		{"its column is 2", square, plain, []int{0, 2}, []float64{1, 2, 0, -3}},
		{"1 rows", square, plain, []int{0}, []float64{1, 2, 0, -3}},
		{"3 potentials", square, plain, []int{1, 0}, []float64{1, 2, 0}},
		{"is NaN", square, plain, []int{1, 0}, []float64{1, math.NaN(), 0, -3}},
		{"", wide, plain, []int{1, 0}, []float64{4, 5, 3, 0, 0}},
		{"staying unmatched", wide, plain, []int{2, 0}, []float64{1, 2, 0, -3, -5}},
		{"forbidden", wide, plain, []int{0, 2}, []float64{4, 5, 3, 0, 0}},
		{"", square, gated, []int{0, -1}, []float64{2, 3, 1, 0}},
		{"staying unmatched", square, gated, []int{1, 0}, []float64{4, 5, 3, 0}},
		{"", crowded, partial, []int{0, -1, 1}, []float64{0, 0, 5, -1, 0, 0}},
		{"larger matching", crowded, partial, []int{-1, -1, 0}, []float64{0, 0, 0, 0, 0, 0}},
		{"staying unmatched", crowded, partial, []int{-1, 0, 1}, []float64{0, 1, 5, -1, 0, 0}},
	} {
		b, err := tsgpu.VerifyMatch(t.Context(), tsgpu.DenseCosts(c.costs), c.column, c.potential, c.options)
		if c.want == "" && (err != nil || b.Gap != 0) ||
			c.want != "" && (!errors.Is(err, tsgpu.ErrRejected) || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%+v: got %+v, %v", c, b, err)
		}
	}
	b, err := tsgpu.VerifyMatch(t.Context(), tsgpu.DenseCosts(square), []int{0, 1}, []float64{1, 2, 0, -3}, plain)
	if err != nil || b.Cost != 10 || b.LowerBound != 6 || b.UpperBound != 10 {
		t.Errorf("a worse matching got %+v, %v", b, err)
	}
}
