package tsgpu

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/tsgpu/tsgpu/internal/testing/backendtest/anycpu"
	"github.com/tsgpu/tsgpu/network"
)

// blobImage is a few smooth bumps, and a little noise.
func blobImage(seed uint64, shape ...int) Image {
	image, random := noiseImage(seed, shape...), rand.New(rand.NewPCG(seed, 4))
	image.Values = scaled(image.Values, 0.01)
	for range 3 {
		centre, width := random.IntN(len(image.Values)), float64(slices.Max(shape))*(0.05+0.1*random.Float64())
		for v := range image.Values {
			distance, _, _ := distanceBetween(v, centre, shape, []float64{1, 1, 1}, L2)
			image.Values[v] += math.Exp(-distance * distance / (2 * width * width))
		}
	}
	return image
}

// spotImage is one narrow bump, so that the flow keeps to a band.
func spotImage(seed uint64, shape ...int) Image {
	image := noiseImage(seed, shape...)
	centre := (len(image.Values) + shape[1]) * int(2*seed-1) / 4
	for v := range image.Values {
		distance, _, _ := distanceBetween(v, centre, shape, []float64{1, 1}, L2)
		image.Values[v] = math.Exp(-distance * distance / float64(18*seed))
	}
	return image
}

// evenNoise is uniform, so that mass moves only a pixel or two.
func evenNoise(seed uint64, shape ...int) Image {
	image := noiseImage(seed, shape...)
	for v, x := range image.Values {
		image.Values[v] = math.Pow(x, 1.0/8)
	}
	return image
}

// certifiedEuclidean solves, and holds the result to its verifier.
func certifiedEuclidean(t *testing.T, a, b Image, options EMDOptions) *Result {
	t.Helper()
	r, err := EuclideanEMD(t.Context(), a, b, options)
	if err != nil {
		t.Fatalf("%v, %+v: %v", a.Shape, options, err)
	}
	bounds, err := VerifyEuclideanEMD(t.Context(), a, b, r.Moves, r.Potential, options)
	if err != nil || math.Abs(bounds.Cost-r.Cost)+math.Abs(bounds.LowerBound-r.LowerBound) > 1e-9*r.Cost {
		t.Fatalf("%v, %+v: verified %+v, %v; claimed %v to %v", a.Shape, options, bounds, err, r.LowerBound, r.Cost)
	}
	return r
}

// denseOptimum solves the graph of all pairs of a source and a sink.
func denseOptimum(t *testing.T, a, b Image, options EMDOptions) float64 {
	t.Helper()
	demand, last := differenceOf(a, b, options.Penalty == 0), len(a.Values)-1
	edges := []network.Edge{{From: last, To: last}}
	for u, supply := range demand {
		for v, wanted := range demand {
			if supply > 0 && wanted < 0 {
				distance, _, _ := distanceBetween(u, v, a.Shape, options.Spacing, L2)
				edges = append(edges, network.Edge{From: u, To: v, Weight: distance})
			}
		}
	}
	if len(demand) <= 30 {
		return optimumOf(t, edges, demand, options.Penalty)
	}
	g, _ := network.FromEdges(edges)
	r, err := Solve(t.Context(), g, demand, Options{Exact: true, Penalty: options.Penalty})
	if err != nil {
		t.Fatal(err)
	}
	return r.Cost
}

func TestEuclideanEMDEnclosesTheDenseOptimum(t *testing.T) {
	shapes := [][]int{{23}, {5, 6}, {2, 2}, {1, 40}, {17, 19}, {40, 3}, {3, 3, 3}, {5, 7, 6}, {9, 1, 20}, {18, 4, 2}}
	for seed := range uint64(2 * *imageTrials) {
		random := rand.New(rand.NewPCG(seed, 5))
		shape, image := shapes[seed%10], []func(uint64, ...int) Image{noiseImage, blobImage}[random.IntN(2)]
		a, b := image(2*seed, shape...), image(2*seed+1, shape...)
		if random.IntN(3) == 0 { // a margin without demand
			clear(a.Values[:len(a.Values)/3])
			clear(b.Values[:len(a.Values)/3])
		}
		options := EMDOptions{
			Spacing: [][]float64{{1, 1, 1}, {2.37, 1, 0.6}, {1e-9, 3e-9, 2e-9}}[random.IntN(3)][:len(shape)],
		}
		options.Eps = []float64{0.3, 0.05, 0.02, 1e-3, 0}[random.IntN(5)]
		if options.Exact = options.Eps == 0; random.IntN(4) > 0 {
			options.Backend = anycpu.Name(seed)
		}
		if random.IntN(3) == 0 {
			options.Penalty = options.Spacing[0] * math.Pow(10, 3*random.Float64()-0.5)
		}
		r, optimum := certifiedEuclidean(t, a, b, options), denseOptimum(t, a, b, options)
		encloses(t, fmt.Sprint(seed, r.Stages), r.LowerBound, r.Cost, optimum, options.Eps)
		rounding := 0x1p-47 * floats.Norm(r.Potential, math.Inf(1)) // as docs/distances.md states it
		for u, p := range r.Potential {
			for v, q := range r.Potential {
				if distance, _, _ := distanceBetween(u, v, shape, options.Spacing, L2); p-q > distance+rounding {
					t.Fatalf("seed %d, %v: pixels %d and %d are %v apart, their potentials %v", seed, r.Stages, u, v, distance, p-q)
				}
			}
		}

		plan, err := PlanEuclideanEMD(t.Context(), a, r, options)
		total, left := options.Penalty*(r.Created+r.Destroyed), slices.Clone(r.moved())
		for _, s := range plan {
			total, left[s.Source], left[s.Sink] = total+s.Amount*s.Distance, left[s.Source]-s.Amount, left[s.Sink]+s.Amount
		}
		if err != nil || total > r.Cost*(1+1e-9) || total < optimum*(1-1e-9) || slices.Max(left) > 1e-9 {
			t.Errorf("seed %d: the plan costs %v and leaves %v, %v; want %v to %v", seed, total, slices.Max(left), err,
				optimum, r.Cost)
		}
	}
}

func TestEuclideanEMDKeepsItsSymmetries(t *testing.T) {
	const rows, columns, eps = 40, 56, 5e-3
	a, b := blobImage(1, rows, columns), blobImage(2, rows, columns)
	moved := func(m Image, height, width int, place func(y, x int) int) Image {
		values := make([]float64, height*width)
		for v, mass := range m.Values {
			values[place(v/columns, v%columns)] = mass
		}
		return Image{Shape: []int{height, width}, Values: values}
	}
	shift := func(m Image) Image { return moved(m, 60, 70, func(y, x int) int { return (y+11)*70 + x + 5 }) }
	turn := func(m Image) Image {
		return moved(m, columns, rows, func(y, x int) int { return x*rows + rows - 1 - y })
	}
	options := EMDOptions{Options: Options{Eps: eps}}
	want := certifiedEuclidean(t, a, b, options)
	for name, c := range map[string]struct {
		a, b Image
		size float64
	}{"swapped": {b, a, 1}, "shifted": {shift(a), shift(b), 1}, "turned": {turn(a), turn(b), 1}, "scaled": {a, b, 1e7}} {
		options.Spacing = []float64{c.size}
		r := certifiedEuclidean(t, c.a, c.b, options)
		if r.Gap > eps || r.LowerBound/c.size > want.Cost || r.Cost/c.size < want.LowerBound {
			t.Errorf("%s: got %v to %v; want %v to %v", name, r.LowerBound, r.Cost, want.LowerBound, want.Cost)
		}
	}
}

// A slower step, a worse certificate or a needless stage shows here, with no clock.
func TestTheFluxAloneCertifiesInFewSteps(t *testing.T) {
	for _, c := range []struct {
		image        func(uint64, ...int) Image
		shape        []int
		eps, penalty float64
		mostSteps    int
	}{
		{blobImage, []int{96, 96}, 0.02, 0, 16},
		{blobImage, []int{96, 96}, 2e-3, 0, 80},
		{blobImage, []int{96, 96}, 0.02, 10, 40},
		{blobImage, []int{96, 96}, 0.02, 1e4, 40},
		{blobImage, []int{20, 24, 28}, 0.03, 0, 50},
		{spotImage, []int{128, 128}, 4e-3, 0, 200},
		{evenNoise, []int{64, 64}, 0.02, 0, 100},
		{evenNoise, []int{64, 64}, 0.02, 3, 100},
		{blobImage, []int{300, 40}, 0.05, 0, 10},
	} {
		options := EMDOptions{Options: Options{Eps: c.eps, Penalty: c.penalty}}
		r := certifiedEuclidean(t, c.image(1, c.shape...), c.image(2, c.shape...), options)
		if r.Status != WithinEps || r.Iterations > c.mostSteps || !slices.Equal(r.Stages, []string{"flux"}) {
			t.Errorf("%+v: a gap of %v after %d steps of %v", c, r.Gap, r.Iterations, r.Stages)
		}
	}
}

func TestThreadsDoNotChangeAEuclideanResult(t *testing.T) {
	a, b := blobImage(1, 260, 30), blobImage(2, 260, 30) // tall enough for two slabs
	one := certifiedEuclidean(t, a, b, EMDOptions{Options: Options{Threads: 1}})
	all := certifiedEuclidean(t, a, b, EMDOptions{})
	if !slices.Equal(one.Moves, all.Moves) || !slices.Equal(one.Potential, all.Potential) {
		t.Errorf("one thread gives %v to %v, and all %v to %v", one.LowerBound, one.Cost, all.LowerBound, all.Cost)
	}
}

func TestACancelledEuclideanSolveStillProvesItsBounds(t *testing.T) {
	a, b := noiseImage(1, 40, 40), noiseImage(2, 40, 40)
	for _, penalty := range []float64{0, 3} {
		for _, early := range []bool{true, false} {
			ctx, cancel := context.WithCancel(t.Context())
			options := EMDOptions{Options: Options{Exact: true, Penalty: penalty, Progress: func(Progress) { cancel() }}}
			if early {
				cancel()
			}
			r, err := EuclideanEMD(ctx, a, b, options)
			if cancel(); err != nil || r.Status != Stopped {
				t.Fatalf("got %+v, %v", r, err)
			}
			bounds, err := VerifyEuclideanEMD(t.Context(), a, b, r.Moves, r.Potential, options)
			if err != nil || math.Abs(bounds.Cost-r.Cost)+math.Abs(bounds.LowerBound-r.LowerBound) > 1e-9*r.Cost {
				t.Errorf("verified %+v, %v; claimed %v to %v", bounds, err, r.LowerBound, r.Cost)
			}
		}
	}
}

func TestATamperedEuclideanCertificateIsRejected(t *testing.T) {
	a, b := blobImage(1, 30, 30), blobImage(2, 30, 30)
	r := certifiedEuclidean(t, a, b, EMDOptions{})
	axes, err := EMD(t.Context(), a, b, EMDOptions{})
	if err != nil {
		t.Fatal(err)
	}
	largest, raised := slices.Clone(r.Moves), slices.Clone(r.Potential)
	largest = slices.DeleteFunc(largest, func(m Move) bool {
		return m.From == slices.Index(r.Demand, slices.Max(r.Demand))
	})
	raised[slices.Index(r.Demand, slices.Max(r.Demand))]++
	for name, c := range map[string]struct {
		moves     []Move
		potential []float64
	}{
		"a source's moves left out":      {largest, r.Potential},
		"a move out of the image":        {append(slices.Clone(r.Moves), Move{From: 0, To: 900}), r.Potential},
		"one potential raised":           {r.Moves, raised},
		"all potentials stretched":       {r.Moves, scaled(r.Potential, 1.02)},
		"potentials for the axes' paths": {r.Moves, axes.Potential},
	} {
		if _, err := VerifyEuclideanEMD(t.Context(), a, b, c.moves, c.potential, EMDOptions{}); !errors.Is(err, ErrRejected) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestEuclideanEMDOfNothingToMove(t *testing.T) {
	for _, a := range []Image{noiseImage(1, 1, 1), noiseImage(1, 30, 30)} {
		r := certifiedEuclidean(t, a, a, EMDOptions{Options: Options{Method: Fast}})
		if r.Cost != 0 || r.Status != Optimal {
			t.Errorf("got %+v", r)
		}
		empty := Image{Shape: a.Shape, Values: make([]float64, len(a.Values))}
		r = certifiedEuclidean(t, a, empty, EMDOptions{Options: Options{Penalty: 2}})
		mass := 0.0
		for _, x := range a.Values {
			mass += x
		}
		encloses(t, "against an empty image", r.LowerBound, r.Cost, 2*mass, DefaultL2Eps)
	}
}

func TestEuclideanEMDRefusesOptionsOfTheLattice(t *testing.T) {
	a := noiseImage(1, 4, 4)
	for _, options := range []EMDOptions{
		{Metric: L1}, {Stencil: 2}, {Cost: &a}, {Spacing: []float64{1, 2, 3}}, {Spacing: []float64{0}},
		{Options: Options{Method: Paper}}, {Options: Options{Eps: -1}}, {Options: Options{Penalty: -1}},
	} {
		if _, err := EuclideanEMD(t.Context(), a, a, options); !errors.Is(err, ErrInput) {
			t.Errorf("%+v: got %v", options, err)
		}
	}
}

func TestAEuclideanSolveThatIsStoppedAtOnceHasALowerBound(t *testing.T) {
	a, b := blobImage(1, 40, 40), blobImage(2, 40, 40)
	want := certifiedEuclidean(t, a, b, EMDOptions{})
	options := EMDOptions{Options: Options{TimeLimit: time.Nanosecond}}
	if r := certifiedEuclidean(t, a, b, options); r.Status != Stopped || r.LowerBound <= 0 || r.LowerBound > want.Cost {
		t.Errorf("got %v to %v, %s; the optimum is about %v", r.LowerBound, r.Cost, r.Status, want.Cost)
	}
}
