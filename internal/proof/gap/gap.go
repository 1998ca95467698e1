// Package gap measures how far apart two bounds are, and names the gaps that solves aim for.
package gap

import "math"

const (
	// Optimal is the largest gap that counts as the optimum.
	Optimal = 1e-10
	// Default is the gap at which a solve stops unless told otherwise.
	Default = 1e-3
	// DefaultL2 is the same for Euclidean distances between images.
	DefaultL2 = 0.02
)

// Of returns (cost − lowerBound)/|lowerBound|: 0 if the bounds meet, and +Inf if only the lower is 0,
// if their signs differ or if one is infinite.
func Of(cost, lowerBound float64) float64 {
	switch {
	case cost <= lowerBound:
		return 0
	case lowerBound > 0:
		return cost/lowerBound - 1
	case cost > 0 || math.IsInf(lowerBound, -1):
		return math.Inf(1)
	}
	return 1 - cost/lowerBound
}

// Signed is Of for a cost whose terms may be negative, and add up to size in absolute value.
// If any is, the gap is relative to size, lest terms of both signs cancel.
func Signed(cost, lowerBound, size float64) float64 {
	switch {
	case cost <= lowerBound:
		return 0
	case size > cost*(1+Optimal):
		return (cost - lowerBound) / size
	}
	return (cost - lowerBound) / max(lowerBound, 0)
}
