package verify

import (
	"math"
	"slices"
)

// earthRadius is in kilometres.
const earthRadius = 6371.0088

// Points are places in a metric space.
type Points struct {
	// Metric is "l2", "l1", "linf" or "great-circle".
	Metric string
	Dim    int
	// Coordinates lists one point after another; for great circles, latitude and longitude in degrees.
	Coordinates []float64
}

type norm int

const (
	euclidean norm = iota
	taxicab
	maximum
	arc // between vectors of length earthRadius
)

// space measures distances, in a unit that keeps their squares in range.
type space struct {
	norm norm
	dim  int
	x    []float64
	unit float64
	// blur is how far the rounding of the places themselves may change a distance.
	blur float64
}

func newSpace(p Points) *space {
	s := &space{dim: p.Dim, x: p.Coordinates, unit: 1}
	s.norm = map[string]norm{"l2": euclidean, "l1": taxicab, "linf": maximum, "great-circle": arc}[p.Metric]
	if s.norm == arc {
		s.dim, s.x, s.blur = 3, nil, excessAllowed*earthRadius
		for i := 0; i < len(p.Coordinates); i += 2 {
			latitude, longitude := p.Coordinates[i], math.Remainder(p.Coordinates[i+1], 360)
			across := earthRadius * sine(90-math.Abs(latitude))
			s.x = append(s.x, across*sine(90-math.Abs(longitude)), across*sine(longitude), earthRadius*sine(latitude))
		}
		return s
	}
	largest := 0.0
	for _, x := range s.x {
		largest = max(largest, math.Abs(x))
	}
	if largest > 0 && largest < 0x1p-200 {
		s.unit, s.x = max(0x1p-700, math.Ldexp(1, math.Ilogb(largest))), slices.Clone(s.x)
		for i := range s.x {
			s.x[i] /= s.unit
		}
	}
	return s
}

// sine takes degrees from −180 to 180, and is exactly 0 at both.
func sine(degrees float64) float64 {
	if math.Abs(degrees) > 90 {
		degrees = math.Copysign(180, degrees) - degrees
	}
	return math.Sin(degrees * math.Pi / 180)
}

func (s *space) at(v int) []float64 { return s.x[v*s.dim:][:s.dim] }

func (s *space) distance(p, q []float64) (length float64) {
	q = q[:len(p)]
	switch s.norm {
	case taxicab:
		for i := range p {
			length += math.Abs(p[i] - q[i])
		}
		return length
	case maximum:
		for i := range p {
			if offset := math.Abs(p[i] - q[i]); offset > length {
				length = offset
			}
		}
		return length
	case arc:
		var across float64
		for i := range p {
			length, across = length+(p[i]-q[i])*(p[i]-q[i]), across+(p[i]+q[i])*(p[i]+q[i])
		}
		return 2 * earthRadius * math.Atan2(math.Sqrt(length), math.Sqrt(across))
	}
	var even, odd float64 // two chains of additions overlap
	i := 1
	for ; i < len(p); i += 2 {
		even, odd = even+(p[i-1]-q[i-1])*(p[i-1]-q[i-1]), odd+(p[i]-q[i])*(p[i]-q[i])
	}
	if i == len(p) {
		even += (p[i-1] - q[i-1]) * (p[i-1] - q[i-1])
	}
	return math.Sqrt(even + odd)
}

// support returns a plane under the distance from p, which is convex: the distance to any y is at
// least height + slope·(y − centre).
func (s *space) support(slope, p, centre []float64) (height float64) {
	widest := 0
	for i := range slope {
		if slope[i] = centre[i] - p[i]; math.Abs(slope[i]) > math.Abs(slope[widest]) {
			widest = i
		}
	}
	if s.norm == taxicab || s.norm == maximum {
		for i, offset := range slope {
			if slope[i] = 0; s.norm == taxicab || i == widest {
				slope[i], height = math.Copysign(1, offset), height+math.Abs(offset)
			}
		}
		return height
	}
	if math.Abs(slope[widest]) < 0x1p-500 {
		clear(slope)
		return 0
	}
	for _, offset := range slope {
		height += offset * offset
	}
	chord := math.Sqrt(height)
	height, rate := chord, 1.0
	if s.norm == arc {
		sin := min(chord/(2*earthRadius), 0.99) // the tangent is vertical at the antipode
		rate = 1 / math.Sqrt(1-sin*sin)
		height = 2*earthRadius*math.Atan(sin*rate) + rate*(chord-2*earthRadius*sin)
	}
	rate /= chord
	for i := range slope {
		slope[i] *= rate
	}
	return height
}
