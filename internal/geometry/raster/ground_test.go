package raster

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/proof/gap"
)

func TestNeighbourMetricsAreExact(t *testing.T) {
	for _, c := range []struct {
		shape   []int
		options Options
		steps   int
	}{
		{[]int{9, 9}, Options{}, 2},
		{[]int{9, 9, 9}, Options{Spacing: []float64{0.1, 0.2, 0.7}}, 3},
		{[]int{9, 9}, Options{Metric: LInf, Spacing: []float64{0.3}}, 4},
		{[]int{9, 9, 9}, Options{Metric: LInf}, 13},
		{[]int{9}, Options{Metric: L2, Exact: true}, 1},
		{[]int{9, 1}, Options{Metric: L2, Stencil: 3}, 2},
	} {
		if g, err := NewGround(c.shape, c.options); err != nil || g.Stretch != 1 || len(g.Steps) != c.steps {
			t.Errorf("%v %+v: got %+v, %v", c.shape, c.options, g, err)
		}
	}
}

func TestStencilFitsEps(t *testing.T) {
	for _, c := range []struct {
		shape   []int
		spacing []float64
		eps     float64
	}{
		{[]int{512, 512}, nil, 0}, {[]int{512, 512}, nil, 1e-3}, {[]int{100, 60}, []float64{1, 7}, 0},
		{[]int{64, 64, 64}, nil, 0}, {[]int{20, 64, 64}, []float64{2.5, 1, 1}, 0}, {[]int{4, 4}, nil, 1e-9},
	} {
		g, err := NewGround(c.shape, Options{Metric: L2, Spacing: c.spacing, Eps: c.eps})
		if err != nil || g.Stretch-1 >= g.Eps || c.eps == 0 && g.Eps != gap.DefaultL2 {
			t.Errorf("%+v: stretch %g for eps %g, %v", c, g.Stretch, g.Eps, err)
		}
		t.Logf("%+v: %d steps, stretch %.5f", c, len(g.Steps), g.Stretch)
	}
}

func TestRefusalNamesAnEpsThatWorks(t *testing.T) {
	for _, c := range []struct {
		shape   []int
		options Options
	}{
		{[]int{128, 128}, Options{Exact: true}},
		{[]int{512, 512}, Options{Eps: 1e-6}},
		{[]int{40, 40, 40}, Options{Eps: 1e-3}},
		{[]int{32, 32}, Options{Eps: 0.01, Stencil: 2}},
	} {
		c.options.Metric = L2
		_, err := NewGround(c.shape, c.options)
		if !errors.Is(err, fault.ErrInput) {
			t.Fatalf("%+v: got %v", c, err)
		}
		t.Log(err)
		offer := strings.Fields(err.Error()[strings.LastIndex(err.Error(), "eps "):])[1]
		c.options.Eps, _ = strconv.ParseFloat(offer, 64)
		c.options.Exact = false
		if g, again := NewGround(c.shape, c.options); again != nil || g.Eps != c.options.Eps {
			t.Errorf("after %q: %v", err, again)
		}
	}
}

func TestBadMetricOptionsAreRefused(t *testing.T) {
	for _, options := range []Options{
		{Metric: "l3"}, {Stencil: 2}, {Metric: L2, Stencil: -1}, {Metric: L2, Stencil: 1000},
		{Spacing: []float64{1, 2, 3}}, {Spacing: []float64{0}}, {Spacing: []float64{1, math.NaN()}}, {
			Spacing: []float64{1, math.Inf(1)},
		},
		{Metric: L2, Eps: math.NaN()}, {Metric: L2, Eps: -1},
	} {
		if _, err := NewGround([]int{1000, 1000}, options); !errors.Is(err, fault.ErrInput) {
			t.Errorf("%+v: got %v", options, err)
		}
	}
}
