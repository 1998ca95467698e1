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
)

func ExampleTransport() {
	supply, demand := []float64{3, 2}, []float64{1, 2, 2}
	plan, _ := tsgpu.Transport(context.Background(), supply, demand, [][]float64{{1, 2, 6}, {4, 4, 3}}, tsgpu.Options{})
	fmt.Println(plan.Shipments, plan.Cost, plan.Status)
	// Output: [{0 0 1 1} {0 1 2 2} {1 2 2 3}] 11 optimal
}

// provedPlan is Transport, with an error unless the verifier finds the same bounds.
func provedPlan(
	ctx context.Context, supply, demand []float64, costs [][]float64, options tsgpu.Options,
) (*tsgpu.TransportPlan, error) {
	p, err := tsgpu.Transport(ctx, supply, demand, costs, options)
	if err != nil {
		return nil, err
	}
	b, err := tsgpu.VerifyTransport(context.WithoutCancel(ctx), supply, demand, costs, p.Shipments, p.Potential, options)
	if err != nil || !agree(b.Cost, p.Cost) || !agree(b.LowerBound, p.LowerBound) {
		return nil, fmt.Errorf("%v to %v, but the verifier says %+v, %w", p.LowerBound, p.Cost, b, err)
	}
	return p, nil
}

// With whole masses, a plan is a matching between copies of the rows and of the columns.
func TestTransportAgreesWithMatchingItsUnits(t *testing.T) {
	eachSeed(t, 4, func(seed uint64, r *rand.Rand) error {
		size := []int{4, 8, 8, 60}[r.IntN(4)]
		rows, columns := 1+r.IntN(size), 1+r.IntN(size)
		costs, style := structuredCosts(r, rows, columns), costStyles[seed%uint64(len(costStyles))]
		if r.IntN(2) == 0 {
			costs = randomCosts(rows, columns, func() float64 { return style.draw(r) })
		}
		supply, demand := make([]float64, rows), make([]float64, columns)
		units := make([][2]int, 1+r.IntN(2*size))
		for k := range units {
			units[k] = [2]int{r.IntN(rows), r.IntN(columns)}
			supply[units[k][0]]++
			demand[units[k][1]]++
		}
		copies := make([][]float64, len(units))
		for k, from := range units {
			for _, to := range units {
				copies[k] = append(copies[k], costs[from[0]][to[1]])
			}
		}
		want, unmatched := provedMatch(t, listOf(r, copies), tsgpu.MatchOptions{})
		p, err := provedPlan(t.Context(), supply, demand, costs, tsgpu.Options{})
		if errors.Is(unmatched, tsgpu.ErrInput) && errors.Is(err, tsgpu.ErrInput) {
			return nil
		} else if unmatched != nil || err != nil {
			return errors.Join(unmatched, err)
		}
		broken := slices.ContainsFunc(p.Shipments, func(s tsgpu.Shipment) bool { return s.Amount != math.Round(s.Amount) })
		if broken || p.Status != tsgpu.Optimal || math.Abs(p.Cost-want.Cost) > 1e-11*math.Abs(want.Cost) {
			return fmt.Errorf("got %v with a gap of %v, want %v in whole amounts", p.Cost, p.Gap, want.Cost)
		}
		return nil
	})
}

func TestTransportProvesPlansForAnyMasses(t *testing.T) {
	eachSeed(t, 1, func(_ uint64, r *rand.Rand) error {
		rows, columns := 1+r.IntN(150), 1+r.IntN(150)
		if r.IntN(6) == 0 {
			rows, columns = 1+r.IntN(8), 10*columns
		}
		draw := []func() float64{
			r.Float64,
			func() float64 { return 1.0 / 3 },
			func() float64 { return 1e-100 * r.Float64() },
			func() float64 { return math.Pow(r.Float64(), 4) },
		}[r.IntN(4)]
		supply, demand := randomCosts(1, rows, draw)[0], randomCosts(1, columns, draw)[0]
		costs := structuredCosts(r, rows, columns)
		p, err := provedPlan(t.Context(), supply, demand, costs, tsgpu.Options{Normalize: true})
		if errors.Is(err, tsgpu.ErrInput) && slices.Contains(slices.Concat(costs...), math.Inf(1)) {
			return nil
		} else if err == nil && p.Status != tsgpu.Optimal {
			return fmt.Errorf("the gap is %v", p.Gap)
		}
		return err
	})
}

// bell returns a Gaussian on n points of a line, whose tails are far below the rounding of its total.
func bell(n int, centre, width float64) (masses []float64) {
	for i := range n {
		masses = append(masses, math.Exp(-square((float64(i)-centre)/width)/2))
	}
	return masses
}

func squaredDistances(n int) (costs [][]float64) {
	for i := range n {
		costs = append(costs, make([]float64, n))
		for j := range n {
			costs[i][j] = float64((i-j)*(i-j)) / float64(n*n)
		}
	}
	return costs
}

func TestTransportServesTheFaintestMasses(t *testing.T) {
	p, err := provedPlan(t.Context(), bell(100, 20, 5), bell(100, 60, 3), squaredDistances(100),
		tsgpu.Options{Normalize: true})
	if err != nil || p.Status != tsgpu.Optimal {
		t.Fatalf("got %+v, %v", p, err)
	}
	served := map[int]bool{}
	for _, s := range p.Shipments {
		served[s.Source], served[100+s.Sink] = true, true
	}
	if len(served) != 200 {
		t.Errorf("only %d of 200 lines have a shipment", len(served))
	}
}

func TestTransportOfEqualMassesCostsNothing(t *testing.T) {
	for _, masses := range [][]float64{bell(90, 20, 30), make([]float64, 90)} {
		p, err := provedPlan(t.Context(), masses, masses, squaredDistances(90), tsgpu.Options{})
		if err != nil || p.Cost != 0 || p.LowerBound != 0 || p.Status != tsgpu.Optimal {
			t.Errorf("got %+v, %v", p, err)
		}
	}
}

// Only the diagonal is feasible, and the lists find it a few rows at a time.
func TestTransportOnATriangleKeepsItsDigits(t *testing.T) {
	const n = 500
	costs, masses := randomCosts(n, n, rand.New(rand.NewPCG(1, 1)).Float64), slices.Repeat([]float64{1}, n)
	for i, row := range costs {
		copy(row[i+1:], slices.Repeat([]float64{math.Inf(1)}, n))
	}
	if p, err := provedPlan(t.Context(), masses, masses, costs, tsgpu.Options{}); err != nil || p.Status != tsgpu.Optimal {
		t.Errorf("got %+v, %v", p, err)
	}
}

func TestTransportStoppedEarlyStillHasAPlan(t *testing.T) {
	supply, demand, costs := bell(300, 100, 50), bell(300, 200, 50), squaredDistances(300)
	p, err := provedPlan(t.Context(), supply, demand, costs, tsgpu.Options{TimeLimit: 1, Normalize: true})
	if err != nil || p.Status != tsgpu.Stopped {
		t.Errorf("out of time, got %+v, %v", p, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := tsgpu.Transport(ctx, supply, demand, costs, tsgpu.Options{Normalize: true}); !errors.Is(err,
		context.Canceled) {
		t.Errorf("cancelled, got %v", err)
	}
}

func TestTransportRefusesBadProblems(t *testing.T) {
	no, two := math.Inf(1), []float64{1, 1}
	for want, c := range map[string]struct {
		supply []float64
		costs  [][]float64
	}{
		"empty":                   {nil, nil},
		"1 masses for the 2 rows": {[]float64{2}, [][]float64{two, two}},
		"row 2 has the mass -1":   {[]float64{3, -1}, [][]float64{two, two}},
		"supply is 3":             {[]float64{1, 2}, [][]float64{two, two}},
		"row 2, column 1 is NaN":  {two, [][]float64{two, {math.NaN(), 1}}},
		"forbidden":               {[]float64{0.5, 1.5}, [][]float64{two, {1, no}}},
		"overflows":               {two, [][]float64{{1e308, 1e308}, {1e308, 1e308}}},
	} {
		_, err := tsgpu.Transport(t.Context(), c.supply, two, c.costs, tsgpu.Options{})
		if !errors.Is(err, tsgpu.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestVerifyTransportRejectsWhatDoesNotHold(t *testing.T) {
	supply, demand, costs := []float64{3, 2}, []float64{1, 2, 2}, [][]float64{{1, 2, 6}, {math.Inf(1), 4, 3}}
	for want, spoil := range map[string]func(p *tsgpu.TransportPlan){
		"000000001 of a": func(p *tsgpu.TransportPlan) { p.Shipments[0].Amount += 1e-9 },
		"moves 0":        func(p *tsgpu.TransportPlan) { p.Shipments = p.Shipments[:2] },
		"amount is -1":   func(p *tsgpu.TransportPlan) { p.Shipments[0].Amount = -1 },
		"amount is NaN":  func(p *tsgpu.TransportPlan) { p.Shipments[0].Amount = math.NaN() },
		"forbidden":      func(p *tsgpu.TransportPlan) { p.Shipments[0].Source = 1 },
		"outside":        func(p *tsgpu.TransportPlan) { p.Shipments[0].Sink = 3 },
		"overstep":       func(p *tsgpu.TransportPlan) { p.Potential[1] += 1e-11 },
		"4 potentials":   func(p *tsgpu.TransportPlan) { p.Potential = p.Potential[:4] },
	} {
		p, err := provedPlan(t.Context(), supply, demand, costs, tsgpu.Options{})
		if err != nil {
			t.Fatal(err)
		}
		spoil(p)
		_, err = tsgpu.VerifyTransport(t.Context(), supply, demand, costs, p.Shipments, p.Potential, tsgpu.Options{})
		if !errors.Is(err, tsgpu.ErrRejected) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
