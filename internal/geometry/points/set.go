// Package points holds sets of points, the distances between them, and their c-transform.
package points

import (
	"math"

	"github.com/viterin/vek"
)

// The metrics.
const (
	L1   = "l1"
	L2   = "l2"
	LInf = "linf"
	// GreatCircle measures kilometres on the Earth. A Set holds such points as unit vectors.
	GreatCircle = "great-circle"
)

// EarthRadius is the Earth's mean radius in kilometres.
const EarthRadius = 6371.0088

// vectorDim is the dimension from which a call to vector code beats a plain loop.
const vectorDim = 12

// Set is a list of points in a metric space.
type Set struct {
	Metric string
	Dim    int
	// Coordinates lists one point after another.
	Coordinates []float64
}

// Len returns the number of points.
func (s Set) Len() int { return len(s.Coordinates) / s.Dim }

// At returns the coordinates of point i.
func (s Set) At(i int) []float64 { return s.Coordinates[i*s.Dim:][:s.Dim] }

// Slice returns the points from begin up to end, without copying them.
func (s Set) Slice(begin, end int) Set {
	return Set{s.Metric, s.Dim, s.Coordinates[begin*s.Dim : end*s.Dim]}
}

// Select returns a copy of the listed points.
func (s Set) Select(indices []int32) Set {
	chosen := Set{s.Metric, s.Dim, make([]float64, 0, len(indices)*s.Dim)}
	for _, i := range indices {
		chosen.Coordinates = append(chosen.Coordinates, s.At(int(i))...)
	}
	return chosen
}

// Distance returns the distance between points i and j.
func (s Set) Distance(i, j int) float64 { return s.Measure()(s.At(i), s.At(j)) }

// Measure returns the set's distance function.
func (s Set) Measure() func(p, q []float64) float64 {
	switch wide := s.Dim >= vectorDim; {
	case s.Metric == L2 && wide:
		return vek.Distance
	case s.Metric == L2:
		return euclidean
	case s.Metric == L1 && wide:
		return vek.ManhattanDistance
	case s.Metric == L1:
		return manhattan
	case s.Metric == LInf:
		return chebyshev
	}
	return greatCircle
}

// Centroid sets centre to the mean of the points from begin up to end, weighted by the size of
// their masses, and returns the sum of those masses, which must all have one sign.
func (s Set) Centroid(centre, mass []float64, begin, end int) (total float64) {
	clear(centre)
	origin := s.At(begin)
	for _, m := range mass[begin:end] {
		total += m
	}
	for i := begin + 1; i < end; i++ {
		share := mass[i] / total
		for axis, x := range s.At(i) {
			centre[axis] += share * (x - origin[axis])
		}
	}
	for axis, x := range origin {
		centre[axis] += x
	}
	if s.Metric == GreatCircle && end-begin > 1 {
		if norm := vek.Norm(centre); norm > 0x1p-20 {
			vek.DivNumber_Inplace(centre, norm)
		} else {
			copy(centre, origin)
		}
	}
	return total
}

func euclidean(p, q []float64) float64 {
	sum := 0.0
	for axis, x := range p {
		sum += (x - q[axis]) * (x - q[axis])
	}
	return math.Sqrt(sum)
}

func manhattan(p, q []float64) (sum float64) {
	for axis, x := range p {
		sum += math.Abs(x - q[axis])
	}
	return sum
}

func chebyshev(p, q []float64) float64 {
	var largest uint64 // sizes are ordered as their bits are, and an integer maximum needs no branch
	for axis, x := range p {
		largest = max(largest, math.Float64bits(x-q[axis])<<1)
	}
	return math.Float64frombits(largest >> 1)
}

// greatCircle is accurate at every angle, where the arcsine of the chord fails near the antipode.
func greatCircle(p, q []float64) float64 {
	x, y, z := p[0]+q[0], p[1]+q[1], p[2]+q[2]
	return 2 * EarthRadius * math.Atan(euclidean(p, q)/math.Sqrt(x*x+y*y+z*z))
}
