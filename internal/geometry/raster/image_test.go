package raster

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tsgpu/tsgpu/internal/base/fault"
)

func noiseImage(seed uint64, shape ...int) Image {
	random, pixels := rand.New(rand.NewPCG(seed, 1)), 1
	for _, extent := range shape {
		pixels *= extent
	}
	values := make([]float64, pixels)
	for i := range values {
		values[i] = math.Pow(random.Float64(), 8)
	}
	return Image{Shape: shape, Values: values}
}

func lineImage(values ...float64) Image { return Image{Shape: []int{len(values)}, Values: values} }

func rationalShares(values []float64) []*big.Rat {
	shares, mass := make([]*big.Rat, len(values)), new(big.Rat)
	for i, x := range values {
		shares[i] = new(big.Rat).SetFloat64(x)
		mass.Add(mass, shares[i])
	}
	for _, share := range shares {
		share.Quo(share, mass)
	}
	return shares
}

func TestImageDemandIsAccurateRelativeToItself(t *testing.T) {
	noise := noiseImage(1, 300)
	nudged := lineImage(slices.Clone(noise.Values)...)
	nudged.Values[7] *= 1 + 1e-13
	for name, pair := range map[string][2]Image{
		"unlike":         {noise, noiseImage(2, 300)},
		"identical":      {noise, noise},
		"nudged":         {noise, nudged},
		"rounded tenth":  {noise, lineImage(floats.ScaleTo(make([]float64, 300), 0.1, noise.Values)...)},
		"tripled":        {lineImage(1, 2, 4), lineImage(3, 6, 12)},
		"constant":       {lineImage(slices.Repeat([]float64{0.1}, 11)...), lineImage(slices.Repeat([]float64{0.7}, 11)...)},
		"speck":          {lineImage(1, 1e-20, 1e-200), lineImage(1, 1e-20, 0)},
		"extreme masses": {lineImage(1e308, 1e308, 0), lineImage(5e-324, 0, 1e-323)},
		"negative zero":  {lineImage(math.Copysign(0, -1), 1), lineImage(1, 1)},
	} {
		got, err := Demand(pair[0], pair[1])
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		a, b := rationalShares(pair[0].Values), rationalShares(pair[1].Values)
		var missed, norm float64
		for i := range got {
			want, _ := a[i].Sub(a[i], b[i]).Float64()
			missed += math.Abs(got[i] - want)
			norm += math.Abs(want)
		}
		if !(missed <= 1e-12*norm) {
			t.Errorf("%s: off by %g of %g", name, missed, norm)
		}
	}
}

func TestImageFaultsAreNamed(t *testing.T) {
	good := Image{Name: "good.csv", Shape: []int{2, 3}, Values: []float64{1, 0, 0, 0, 0, 0}}
	for want, bad := range map[string]Image{
		"good.csv is 2x3 but bad.csv is 3x2": {Shape: []int{3, 2}, Values: good.Values},
		"bad.csv has no mass":                {Shape: good.Shape, Values: make([]float64, 6)},
		"bad.csv: row 2, column 1 is -1":     {Shape: good.Shape, Values: []float64{5, 0, 0, -1, 0, 0}},
		"bad.csv: row 1, column 3 is NaN":    {Shape: good.Shape, Values: []float64{5, 0, math.NaN(), 0, 0, 0}},
		"bad.csv: row 1, column 2 is +Inf":   {Shape: good.Shape, Values: []float64{5, math.Inf(1), 0, 0, 0, 0}},
		"bad.csv is 2x3 but has 1 values":    {Shape: good.Shape, Values: []float64{1}},
		"bad.csv has 0 axes":                 {},
		"bad.csv is -2x-3":                   {Shape: []int{-2, -3}, Values: good.Values},
	} {
		bad.Name = "bad.csv"
		if _, err := Demand(good, bad); !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkImageDemand(b *testing.B) {
	first, second := noiseImage(1, 512, 512), noiseImage(2, 512, 512)
	for b.Loop() {
		if _, err := Demand(first, second); err != nil {
			b.Fatal(err)
		}
	}
}
