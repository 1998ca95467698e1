package tsgpu_test

import (
	"context"
	"testing"
	"time"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/bench"
	"github.com/tsgpu/tsgpu/internal/testing/testenv"
)

// BenchmarkCancellation cancels solves at evenly spread moments, and reports the longest wait for the result.
func BenchmarkCancellation(b *testing.B) {
	cases, err := bench.ReadSuite(b.Context(), testenv.Shared(b, "data/suite.tsv"))
	if err == nil {
		cases, err = bench.Select(cases, []string{"ny-*", "moscow-dense", "WhiteNoise-512"})
	}
	if err != nil {
		b.Fatal(err)
	}
	for _, c := range cases {
		g, demand, err := c.Graph(b.Context())
		if err != nil {
			b.Fatal(err)
		}
		for name, options := range map[string]tsgpu.Options{"exact": {Exact: true}, "paper": {Method: tsgpu.Paper}} {
			b.Run(c.Name+"/"+name, func(b *testing.B) {
				longestWait(b, 1500*time.Millisecond, func(ctx context.Context) (*tsgpu.Result, error) {
					return tsgpu.Solve(ctx, g, demand, options)
				})
			})
		}
	}
}

// BenchmarkCancellingClouds does the same for two samples of 50,000 points.
func BenchmarkCancellingClouds(b *testing.B) {
	first, second := sampleOf(1, "uniform", 50000, 2), sampleOf(2, "uniform", 50000, 2)
	longestWait(b, time.Minute, func(ctx context.Context) (*tsgpu.Result, error) {
		return tsgpu.EMDPoints(ctx, first, second, tsgpu.PointOptions{})
	})
}

// longestWait spreads the moments over a solve, or over its first stretch.
func longestWait(b *testing.B, stretch time.Duration, solve func(context.Context) (*tsgpu.Result, error)) {
	const moments = 12
	solveFor := func(limit time.Duration) time.Duration {
		ctx, cancel := context.WithTimeout(b.Context(), limit)
		defer cancel()
		start := time.Now()
		if _, err := solve(ctx); err != nil {
			b.Fatal(err)
		}
		return time.Since(start)
	}
	whole, longest := solveFor(stretch), time.Duration(0)
	for b.Loop() {
		for moment := range time.Duration(moments) {
			limit := whole * moment / moments
			longest = max(longest, solveFor(limit)-limit)
		}
	}
	b.ReportMetric(longest.Seconds()*1e3, "ms-longest-wait")
}
