// Package gap measures how far apart two bounds are, and names the gaps that solves aim for.
package gap

const (
	// Optimal is the largest gap that counts as the optimum.
	Optimal = 1e-10
	// Default is the gap at which a solve stops unless told otherwise.
	Default = 1e-3
	// DefaultL2 is the same for Euclidean distances between images.
	DefaultL2 = 0.02
)

// Of returns cost/lowerBound − 1: 0 if the bounds meet, and +Inf if only the lower is 0.
func Of(cost, lowerBound float64) float64 {
	if cost <= lowerBound {
		return 0
	}
	return cost/lowerBound - 1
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
