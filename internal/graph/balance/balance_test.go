package balance

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu/internal/base/fault"
)

func TestBalanceScalesTheReceivingSide(t *testing.T) {
	for name, c := range map[string]struct {
		demand, want []float64
		component    []int32
		normalize    bool
	}{
		"empty":           {},
		"exact":           {demand: []float64{3, -1, 0, -2}, want: []float64{3, -1, 0, -2}},
		"last bits":       {demand: []float64{0.1, 0.2, -0.3}, want: []float64{0.1, 0.2, -0.3}},
		"rounding":        {demand: []float64{1, -1 - 0x1p-20 + 0x1p-21}, want: []float64{1, -1}},
		"normalize":       {demand: []float64{10, -2, -6}, want: []float64{10, -2.5, -7.5}, normalize: true},
		"far apart sides": {demand: []float64{0x1p-900, -0x1p900}, want: []float64{0x1p-900, -0x1p-900}, normalize: true},
		"interleaved": {
			demand: []float64{4, 1, -2, -1}, component: []int32{0, 1, 0, 1}, want: []float64{4, 1, -4, -1}, normalize: true,
		},
	} {
		before := slices.Clone(c.demand)
		got, err := Demand(c.demand, c.component, 2, c.normalize)
		if err != nil || !slices.Equal(got, c.want) || !slices.Equal(c.demand, before) {
			t.Errorf("%s: got %v, %v from %v; want %v", name, got, err, c.demand, c.want)
		}
	}
}

func TestBalanceNamesTheImbalance(t *testing.T) {
	for _, c := range []struct {
		demand    []float64
		normalize bool
		want      Error
	}{
		{[]float64{1, -1, 0, 10, -8}, false, Error{3, 10, 8}},
		{[]float64{1, -1, 1, -1.000002, 0}, false, Error{2, 1, 1.000002}},
		{[]float64{1, -1, 0, 0, 5}, true, Error{4, 5, 0}},
		{[]float64{1, -1, 0, -5, 0}, true, Error{3, 0, 5}},
	} {
		_, err := Demand(c.demand, []int32{0, 0, 1, 1, 1}, 2, c.normalize)
		if got, ok := errors.AsType[*Error](err); !ok || *got != c.want {
			t.Errorf("%v: got %v, want %v", c.demand, err, &c.want)
		}
	}
}

func TestBalanceRefusesWhatIsNotFinite(t *testing.T) {
	huge := math.MaxFloat64
	for _, demand := range [][]float64{
		{math.NaN(), 1}, {-math.NaN(), 1}, {math.Inf(1), -1}, {1, math.Inf(-1)}, {huge, huge, -huge, -huge},
	} {
		_, err := Demand(demand, nil, 1, true)
		if _, imbalance := errors.AsType[*Error](err); imbalance || !errors.Is(err, fault.ErrInput) {
			t.Errorf("%v: got %v", demand, err)
		}
	}
}

func signedNoise(n int) []float64 {
	random, values := rand.New(rand.NewPCG(uint64(n), 1)), make([]float64, n)
	for i := range values {
		values[i] = math.Copysign(random.Float64(), float64(i%2)-0.5)
	}
	random.Shuffle(n, func(i, j int) { values[i], values[j] = values[j], values[i] })
	return values
}

func TestBalanceIsIdempotent(t *testing.T) {
	for n := 2; n < 500; n++ {
		once, err := Demand(signedNoise(n), nil, 1, true)
		twice, again := Demand(once, nil, 1, false)
		if err != nil || again != nil || !slices.Equal(once, twice) {
			t.Fatalf("%d values changed a second time (%v, %v)", n, err, again)
		}
	}
}

func BenchmarkBalance(b *testing.B) {
	demand, _ := Demand(signedNoise(512*512), nil, 1, true)
	for b.Loop() {
		if _, err := Demand(demand, nil, 1, false); err != nil {
			b.Fatal(err)
		}
	}
}
