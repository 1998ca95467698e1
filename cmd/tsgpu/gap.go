package main

import (
	"cmp"

	"github.com/tsgpu/tsgpu"
)

// optimalGap is the largest gap that tsgpu.Optimal allows.
const optimalGap = 1e-10

// targetGap returns the ε that the options ask for. The metric is empty for a graph.
func targetGap(options tsgpu.Options, metric tsgpu.Metric) float64 {
	switch {
	case options.Exact:
		return 0
	case metric == tsgpu.L2:
		return cmp.Or(options.Eps, tsgpu.DefaultL2Eps)
	}
	return cmp.Or(options.Eps, tsgpu.DefaultEps)
}

// gapAt is Result.Gap for a solve that is still running.
func gapAt(p tsgpu.Progress) number {
	if p.Cost <= p.LowerBound {
		return 0
	}
	if p.Cost < 0 {
		return number((p.Cost - p.LowerBound) / -p.LowerBound)
	}
	return number(p.Cost/max(p.LowerBound, 0) - 1)
}

// statusAt is Result.Status for bounds that no solve returned.
func statusAt(gap, eps float64) tsgpu.Status {
	switch {
	case gap <= optimalGap:
		return tsgpu.Optimal
	case gap <= eps:
		return tsgpu.WithinEps
	}
	return tsgpu.Stopped
}
