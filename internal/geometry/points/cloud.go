package points

import (
	"cmp"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/network"
)

// maxCoordinate keeps the square of any distance inside float64.
const maxCoordinate = 1e150

// Cloud is tsgpu.Cloud.
type Cloud struct {
	Name        string
	Dim         int
	Coordinates []float64
	Masses      []float64
}

// Pair is two clouds as one list of points, the first's and then the second's.
type Pair struct {
	Metric string
	// Dim and Coordinates are as the user gave them: degrees for GreatCircle.
	Dim         int
	Coordinates []float64
	// Demand is the first cloud's masses, and the second's negated.
	Demand []float64
}

// NewPair checks two clouds and joins them. With normalize, each is scaled to mass 1.
func NewPair(a, b Cloud, metric string, normalize bool) (Pair, error) {
	a.Name, b.Name = cmp.Or(a.Name, "the first cloud"), cmp.Or(b.Name, "the second cloud")
	if !slices.Contains([]string{L2, L1, LInf, GreatCircle}, metric) {
		return Pair{}, fault.Input("unknown metric %q; there are %s, %s, %s and %s", metric, L2, L1, LInf, GreatCircle)
	}
	if err := cmp.Or(a.check(metric), b.check(metric)); err != nil {
		return Pair{}, err
	}
	if a.Dim != b.Dim {
		return Pair{}, fault.Input("the points of %s have %d coordinates, but those of %s have %d",
			a.Name, a.Dim, b.Name, b.Dim)
	}
	supply, errA := a.demand(1, normalize)
	wanted, errB := b.demand(-1, normalize)
	if err := cmp.Or(errA, errB); err != nil {
		return Pair{}, err
	}
	return Pair{metric, a.Dim, slices.Concat(a.Coordinates, b.Coordinates), slices.Concat(supply, wanted)}, nil
}

// Set returns the pair's points.
func (p Pair) Set() Set {
	if p.Metric != GreatCircle {
		return Set{p.Metric, p.Dim, p.Coordinates}
	}
	s := Set{GreatCircle, 3, make([]float64, 0, 3*len(p.Demand))}
	for place := range slices.Chunk(p.Coordinates, 2) {
		z, radius := sincosDegrees(place[0])
		y, x := sincosDegrees(place[1])
		s.Coordinates = append(s.Coordinates, radius*x, radius*y, z)
	}
	return s
}

// sincosDegrees reduces the angle exactly, so that 180° is −180°, and a pole has no longitude.
func sincosDegrees(angle float64) (sin, cos float64) {
	rest := math.Remainder(angle, 90)
	if rest == -45 {
		rest = 45
	}
	sin, cos = math.Sincos(rest * (math.Pi / 180))
	for range int(math.Round((angle-rest)/90)) & 3 {
		sin, cos = cos, -sin
	}
	return sin, cos
}

func (c Cloud) check(metric string) error {
	switch {
	case c.Dim < 1:
		return fault.Input("%s has dimension %d; a point has at least one coordinate", c.Name, c.Dim)
	case len(c.Coordinates)%c.Dim != 0:
		return fault.Input("%s has %d coordinates, which is no multiple of its dimension %d",
			c.Name, len(c.Coordinates), c.Dim)
	case len(c.Coordinates)/c.Dim >= network.MaxNodes/2:
		return fault.Input("%s has %d points; the limit is %d", c.Name, len(c.Coordinates)/c.Dim, network.MaxNodes/2-1)
	case c.Masses != nil && len(c.Masses) != len(c.Coordinates)/c.Dim:
		return fault.Input("%s has %d masses for %d points", c.Name, len(c.Masses), len(c.Coordinates)/c.Dim)
	case metric == GreatCircle && c.Dim != 2:
		return fault.Input("%s has %d coordinates a point; great circles need a latitude and a longitude", c.Name, c.Dim)
	}
	for i, x := range c.Coordinates {
		switch size := math.Abs(x); {
		case !(size <= maxCoordinate):
			return fault.Input("%s: point %d has the coordinate %g; coordinates must lie within ±%g",
				c.Name, i/c.Dim, x, maxCoordinate)
		case metric == GreatCircle && i%2 == 0 && size > 90:
			return fault.Input("%s: point %d has latitude %g, beyond ±90; the latitude comes first", c.Name, i/2, x)
		case metric == GreatCircle && size > 360:
			return fault.Input("%s: point %d has longitude %g, beyond ±360", c.Name, i/2, x)
		}
	}
	return nil
}

// demand returns the masses times sign.
func (c Cloud) demand(sign float64, normalize bool) ([]float64, error) {
	masses := slices.Clone(c.Masses)
	if masses == nil {
		masses = slices.Repeat([]float64{1}, len(c.Coordinates)/c.Dim)
	}
	largest := 0.0
	for i, m := range masses {
		if !(m >= 0 && m <= math.MaxFloat64) {
			return nil, fault.Input("%s: point %d has mass %g; masses must be finite and not negative", c.Name, i, m)
		}
		largest = max(largest, m)
	}
	if normalize && len(masses) == 0 {
		return nil, fault.Input("%s has no points", c.Name)
	} else if normalize && largest == 0 {
		return nil, fault.Input("%s has no mass: every point's is 0", c.Name)
	}
	_, exponent := math.Frexp(largest)
	var total compensated.Sum
	for i, m := range masses {
		if normalize && c.Masses != nil {
			masses[i] = math.Ldexp(m, -exponent) // so that the total cannot overflow
		}
		total.Add(masses[i])
	}
	if !(total.Value() <= math.MaxFloat64/2) {
		return nil, fault.Input("the total mass of %s overflows float64", c.Name)
	}
	if normalize {
		sign *= total.Value()
	}
	for i := range masses {
		masses[i] = masses[i]/sign + 0 // adding 0 turns −0 into 0
	}
	return masses, nil
}
