package tsgpu

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/tsgpu/tsgpu/internal/testing/backendtest/anycpu"
)

var pairTrials = flag.Int("pair-trials", 8, "the number of random batches that TestRandomPairs draws")

// allPairs pairs up so many images of a shape: smooth, rough, and mostly empty.
func allPairs(seed uint64, count int, shape ...int) (pairs []Pair) {
	var images []Image
	for i := range uint64(count) {
		image := []func(uint64, ...int) Image{blobImage, noiseImage, blobImage}[i%3](100*seed+i, shape...)
		for v, x := range image.Values {
			if i%3 == 2 && x < 0.5 {
				image.Values[v] = 0
			}
		}
		for _, earlier := range images {
			pairs = append(pairs, Pair{earlier, image})
		}
		images = append(images, image)
	}
	return pairs
}

func inLanes(r PairResult) bool {
	return r.Err == nil && slices.Equal(r.Stages, []string{"fast"}) && r.Iterations%10 == 0
}

// Each result answers to the verifier, and to the simplex on the same lattice.
func TestRandomPairs(t *testing.T) {
	for seed := range uint64(*pairTrials) {
		random, options := rand.New(rand.NewPCG(seed, 7)), PairsOptions{Flows: true, Potentials: true}
		shape := []int{16 + random.IntN(12), 17 + random.IntN(12)}
		switch seed % 4 {
		case 1:
			options.Spacing = []float64{0.1 + random.Float64(), 0.3}
		case 2:
			shape = []int{5 + random.IntN(3), 9, 9 + random.IntN(3)}
		case 3:
			shape, options.Metric = []int{32, 33}, []Metric{LInf, L2}[seed/4%2]
			options.Stencil = 2 * int(seed/4%2)
		}
		options.Eps = []float64{1e-3, 0.01}[random.IntN(2)] + 0.035*float64(options.Stencil/2)
		pairs, exact := allPairs(seed, 3, shape...), options.EMDOptions
		exact.Exact = options.Stencil == 0
		options.Backend = anycpu.Name(seed)
		results := EMDPairs(t.Context(), pairs, options)
		if !slices.ContainsFunc(results, inLanes) {
			t.Errorf("seed %d: no pair ran in a lane", seed)
		}
		for i, r := range results {
			if r.Err != nil || r.Gap > options.Eps || r.Status == Stopped {
				t.Fatalf("seed %d, pair %d: %+v, %v", seed, i, r.Result, r.Err)
			}
			proved, err := VerifyEMD(t.Context(), pairs[i].A, pairs[i].B, r.Flow, r.Potential, options.EMDOptions)
			if err != nil || proved.Cost > r.Cost*(1+1e-14) || proved.LowerBound < r.LowerBound*(1-1e-14) {
				t.Errorf("seed %d, pair %d: [%v, %v] is verified as %+v, %v", seed, i, r.LowerBound, r.Cost, proved, err)
			}
			optimum, err := EMD(t.Context(), pairs[i].A, pairs[i].B, exact)
			if err != nil || optimum.LowerBound > r.Cost*(1+1e-14) || optimum.Cost < r.LowerBound*(1-1e-14) {
				t.Errorf("seed %d, pair %d: [%v, %v] misses %+v, %v", seed, i, r.LowerBound, r.Cost, optimum, err)
			}
		}
	}
}

func TestAPairDoesNotDependOnItsNeighbours(t *testing.T) {
	pairs, options := allPairs(1, 9, 17, 20), PairsOptions{Flows: true, Potentials: true}
	together := EMDPairs(t.Context(), pairs, options)
	options.Threads = 1
	reversed := slices.Clone(pairs)
	slices.Reverse(reversed)
	backwards := EMDPairs(t.Context(), reversed, options)
	bare := EMDPairs(t.Context(), pairs, PairsOptions{})
	steps := map[int]bool{}
	for i, r := range together {
		if !inLanes(r) || !reflect.DeepEqual(r, backwards[len(pairs)-1-i]) {
			t.Fatalf("pair %d differs in another order, or ran by itself: %v, %v", i, r.Stages, r.Err)
		}
		if i%7 == 0 && !reflect.DeepEqual(r, EMDPairs(t.Context(), pairs[i:i+1], options)[0]) {
			t.Errorf("pair %d differs alone", i)
		}
		if b := bare[i]; b.Cost != r.Cost || b.LowerBound != r.LowerBound || b.Flow != nil || b.Potential != nil {
			t.Errorf("pair %d with no vectors is %+v", i, b.Result)
		}
		steps[r.Iterations] = true
	}
	if len(steps) < 2 || slices.Max(slices.Collect(maps.Keys(steps))) > 300 {
		t.Errorf("the pairs stopped after %v steps", steps)
	}
}

func TestABadPairSpoilsNoOther(t *testing.T) {
	good := allPairs(2, 3, 16, 16)
	a, b := good[0].A, good[0].B
	spoilt := func(x float64) Image { return Image{Shape: a.Shape, Values: append([]float64{x}, a.Values[1:]...)} }
	pairs := append([]Pair{
		{spoilt(math.NaN()), b}, {a, spoilt(-1)}, {a, Image{Shape: a.Shape, Values: make([]float64, 256)}},
		{a, noiseImage(1, 8, 32)}, {Image{Shape: a.Shape}, b}, {}, {a, a}, {spoilt(1e300), b},
		{noiseImage(1, 5, 4), noiseImage(2, 5, 4)},
	}, good...)
	heard := make([]int, len(pairs))
	results := EMDPairs(t.Context(), pairs, PairsOptions{Done: func(i int, _ PairResult) { heard[i]++ }})
	for i, r := range results {
		want, err := EMD(t.Context(), pairs[i].A, pairs[i].B, EMDOptions{})
		if fmt.Sprint(err) != fmt.Sprint(r.Err) || heard[i] != 1 || (err != nil) != (i < 6) {
			t.Errorf("pair %d ended %d times with %v, and alone with %v", i, heard[i], r.Err, err)
		} else if err == nil && math.Abs(r.Cost-want.Cost) > DefaultEps*want.Cost {
			t.Errorf("pair %d costs %v, and alone %v", i, r.Cost, want.Cost)
		}
	}
	if !reflect.DeepEqual(results[len(pairs)-len(good):], EMDPairs(t.Context(), good, PairsOptions{})) {
		t.Error("the good pairs' results changed")
	}
	for _, bad := range []Options{{Eps: -1}, {Threads: -1}, {Backend: "abacus"}, {TimeLimit: -1}, {Method: "x"}} {
		for _, r := range EMDPairs(t.Context(), good, PairsOptions{EMDOptions: EMDOptions{Options: bad}}) {
			if !errors.Is(r.Err, ErrInput) {
				t.Errorf("%+v gives %v", bad, r.Err)
			}
		}
	}
}

func TestPairsThatAreCutShortHaveTrueBounds(t *testing.T) {
	pairs := allPairs(3, 12, 16, 20)
	optima := EMDPairs(t.Context(), pairs, PairsOptions{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cancelled, limited := PairsOptions{Done: func(int, PairResult) { cancel() }}, PairsOptions{}
	cancelled.Threads, limited.TimeLimit = 1, time.Nanosecond
	for name, results := range map[string][]PairResult{
		"cancelled": EMDPairs(ctx, pairs, cancelled), "limited": EMDPairs(t.Context(), pairs, limited),
	} {
		stopped, unbegun := 0, 0
		for i, r := range results {
			switch {
			case errors.Is(r.Err, context.Canceled):
				unbegun++
			case r.Err != nil || r.LowerBound > optima[i].Cost || r.Cost < optima[i].LowerBound:
				t.Errorf("%s: pair %d is %+v, %v", name, i, r.Result, r.Err)
			case r.Status == Stopped:
				stopped++
			}
		}
		if stopped+unbegun == 0 || (unbegun > 0) != (name == "cancelled") {
			t.Errorf("%s: %d were stopped and %d not begun", name, stopped, unbegun)
		}
	}
}

func TestEuclideanPairs(t *testing.T) {
	pairs, options := allPairs(4, 2, 12, 13), PairsOptions{}
	options.Metric, options.Eps = L2, 1e-6 // which no stencil reaches
	bare := EMDPairs(t.Context(), pairs, options)[0]
	options.Euclidean, options.Flows, options.Potentials = true, true, true
	full := EMDPairs(t.Context(), pairs, options)[0]
	if err := errors.Join(bare.Err, full.Err); err != nil {
		t.Fatal(err)
	}
	proved, err := VerifyEuclideanEMD(t.Context(), pairs[0].A, pairs[0].B, full.Moves, full.Potential, options.EMDOptions)
	if err != nil || proved.Gap > options.Eps || bare.Cost != full.Cost || bare.Moves != nil {
		t.Errorf("%+v and %+v are verified as %+v, %v", bare.Result, full.Result, proved, err)
	}
}

// A lattice that falls short of ε with no vectors wanted must still hand the simplex a point.
func TestALargePairNeedsNoVectors(t *testing.T) {
	for _, eps := range []float64{0.01, 6e-5} {
		pair, options := Pair{blobImage(1, 53, 51), noiseImage(2, 53, 51)}, PairsOptions{}
		if options.Eps = eps; eps > DefaultEps {
			pair = Pair{blobImage(1, 200, 190), blobImage(2, 200, 190)}
		}
		r := EMDPairs(t.Context(), []Pair{pair}, options)[0]
		want, err := EMD(t.Context(), pair.A, pair.B, options.EMDOptions)
		if err := errors.Join(r.Err, err); err != nil {
			t.Fatal(err)
		}
		if r.Gap > eps || r.Flow != nil || math.Abs(r.Cost/want.Cost-1) > eps {
			t.Errorf("eps %v: [%v, %v] in %v, beside %v", eps, r.LowerBound, r.Cost, r.Stages, want.Cost)
		}
	}
}

// A poor transfer between the scales would show as steps on the full lattice.
func TestACoarseStartLeavesFewSteps(t *testing.T) {
	for _, c := range []struct {
		shape []int
		most  int
	}{{[]int{300, 277}, 26}, {[]int{37, 40, 43}, 120}} {
		a, b := blobImage(1, c.shape...), blobImage(2, c.shape...)
		r, err := EMD(t.Context(), a, b, EMDOptions{})
		if err != nil {
			t.Fatal(err)
		}
		proved, err := VerifyEMD(t.Context(), a, b, r.Flow, r.Potential, EMDOptions{})
		if err != nil || proved.Gap > DefaultEps || r.Iterations > c.most {
			t.Errorf("%v took %d steps to %+v, %v", c.shape, r.Iterations, proved, err)
		}
	}
}

// BenchmarkPairsByShape times a pair in EMDPairs and in a loop over EMD, on one thread.
func BenchmarkPairsByShape(b *testing.B) {
	for _, metric := range []Metric{L1, LInf, L2} {
		for _, side := range []int{16, 28, 40, 64, 128, 180} {
			pairs, options := allPairs(1, 2+800/side, side, side), PairsOptions{Potentials: true}
			options.Metric, options.Threads = metric, 1
			for name, solve := range map[string]func(){
				"pairs": func() { EMDPairs(b.Context(), pairs, options) },
				"loop": func() {
					for _, pair := range pairs {
						_, _ = EMD(b.Context(), pair.A, pair.B, options.EMDOptions)
					}
				},
			} {
				b.Run(fmt.Sprint(metric, "/", side, "/", name), func(b *testing.B) {
					for b.Loop() {
						solve()
					}
					b.ReportMetric(float64(b.N*len(pairs))/b.Elapsed().Seconds(), "pairs/s")
				})
			}
		}
	}
}

// BenchmarkSecondSolve is nearly all fixed cost: so loose a gap takes one epoch and one certificate.
func BenchmarkSecondSolve(b *testing.B) {
	first, second := blobImage(1, 32, 32), blobImage(2, 32, 32)
	for b.Loop() {
		if _, err := EMD(b.Context(), first, second, EMDOptions{Options: Options{Method: Fast, Eps: 0.5}}); err != nil {
			b.Fatal(err)
		}
	}
}
