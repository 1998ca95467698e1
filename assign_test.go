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
	"github.com/tsgpu/tsgpu/internal/format/tables"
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

// leastTotal tries every set of columns, row by row.
func leastTotal(costs [][]float64) float64 {
	best := slices.Repeat([]float64{math.Inf(1)}, 1<<len(costs[0]))
	best[0] = 0
	for _, row := range costs {
		next := slices.Clone(best)
		if len(costs) <= len(row) { // no row may be left over
			next = slices.Repeat([]float64{math.Inf(1)}, len(best))
		}
		for used, total := range best {
			for j, c := range row {
				if with := used | 1<<j; with != used {
					next[with] = min(next[with], total+c)
				}
			}
		}
		best = next
	}
	if len(costs) > len(costs[0]) {
		return best[len(best)-1]
	}
	return slices.Min(best)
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

func TestAssignAgreesWithExhaustiveSearch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	sometimes := func(huge float64) func() float64 {
		return func() float64 { return []float64{huge, random.Float64(), random.Float64()}[random.IntN(3)] }
	}
	for name, draw := range map[string]func() float64{
		"ties":     func() float64 { return float64(random.IntN(3)) },
		"signed":   func() float64 { return float64(random.IntN(41) - 20) },
		"real":     random.NormFloat64,
		"tiny":     func() float64 { return 1e-200 * random.Float64() },
		"offset":   func() float64 { return 1e12 + float64(random.IntN(9)) },
		"wide":     func() float64 { return math.Pow(10, 60*random.Float64()-30) },
		"1e9":      sometimes(1e9),
		"1e30":     sometimes(1e30),
		"1e300":    sometimes(1e300),
		"forced":   sometimes(-1e15),
		"infinite": sometimes(math.Inf(1)),
	} {
		for trial := range 60 {
			costs := randomCosts(1+random.IntN(8), 1+random.IntN(8), draw)
			want := leastTotal(costs)
			a, err := tsgpu.Assign(t.Context(), costs, tsgpu.Options{Eps: float64(trial%2) / 2})
			if math.IsInf(want, 1) && errors.Is(err, tsgpu.ErrInput) {
				continue
			}
			if err != nil {
				t.Fatalf("%s %v: %v", name, costs, err)
			}
			checkMatching(t, costs, a)
			if slack := 1e-13 * math.Abs(want); math.Abs(a.Cost-want) > slack || a.LowerBound > want+slack ||
				a.Status != tsgpu.Optimal {
				t.Errorf("%s %v: got %+v, want %v", name, costs, a, want)
			}
		}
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
	if want := leastTotal(costs); a.LowerBound > want+1e-12 || a.Cost < want-1e-12 {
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
	costs, err := tables.ReadCosts(t.Context(), format.File(testenv.Shared(t, "data/assign/assign100.txt")))
	if err != nil {
		t.Fatal(err)
	}
	a, err := tsgpu.Assign(t.Context(), costs.Rows, tsgpu.Options{})
	if err != nil || a.Cost != 305 || a.LowerBound != 305 {
		t.Fatalf("got %+v, %v", a, err)
	}
	checkMatching(t, costs.Rows, a)
}

func BenchmarkAssign(b *testing.B) {
	costs := randomCosts(1000, 1000, rand.New(rand.NewPCG(1, 1)).Float64)
	for b.Loop() {
		if a, err := tsgpu.Assign(b.Context(), costs, tsgpu.Options{}); err != nil || a.Status != tsgpu.Optimal {
			b.Fatal(a.Gap, err)
		}
	}
}
