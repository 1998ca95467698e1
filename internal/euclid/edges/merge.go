package edges

import (
	"math"
	"math/bits"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/geometry/points"
	"github.com/tsgpu/tsgpu/internal/graph/balance"
	"github.com/tsgpu/tsgpu/network"
)

const (
	// dust is the share of a mass that its own rounding stands for.
	dust = 0x1p-50
	// smallCoordinates is the size below which all coordinates are scaled up, so that squares of
	// their differences do not underflow.
	smallCoordinates = 0x1p-100
)

// merged is a problem with one point for each place where the demand does not cancel.
type merged struct {
	Problem
	unit  float64 // of the lengths in Points and level, in the user's; a power of two
	level *level
	// place is the first point at each point's place, and first that of each of the level's points.
	place, first []int32
}

func merge(p Problem) *merged {
	m := &merged{Problem: p, unit: 1}
	m.rescale()
	m.place = places(m.Points)
	net, gross := make([]compensated.Sum, len(p.Demand)), make([]float64, len(p.Demand))
	for i, d := range p.Demand {
		net[m.place[i]].Add(d)
		gross[m.place[i]] += math.Abs(d)
	}
	var sinks []int32
	for i := range net {
		if d := net[i].Value(); d > dust/2*gross[i] {
			m.first = append(m.first, int32(i))
		} else if d < -dust/2*gross[i] {
			sinks = append(sinks, int32(i))
		}
	}
	m.level = &level{sources: len(m.first), penalty: m.Penalty}
	m.first = append(m.first, sinks...)
	m.level.Set, m.level.mass = m.Points.Select(m.first), make([]float64, len(m.first))
	for i, first := range m.first {
		m.level.mass[i] = net[first].Value()
	}
	if p.Penalty == 0 {
		// If one side is empty, all that is left is rounding, and nothing moves.
		if mass, err := balance.Demand(m.level.mass, nil, 1, true); err == nil {
			m.level.mass = mass
		}
	}
	return m
}

func (m *merged) rescale() {
	largest := 0.0
	for _, x := range m.Points.Coordinates {
		largest = max(largest, math.Abs(x))
	}
	if largest == 0 || largest >= smallCoordinates {
		return
	}
	_, exponent := math.Frexp(max(largest, m.Penalty*0x1p-900, 0x1p-1000))
	m.unit = math.Ldexp(1, exponent)
	m.Points.Coordinates, m.Penalty = scaled(m.Points.Coordinates, 1/m.unit), m.Penalty/m.unit
}

func scaled(values []float64, factor float64) []float64 {
	values = slices.Clone(values)
	for i := range values {
		values[i] *= factor
	}
	return values
}

// places returns the first point with the coordinates of each, by open addressing.
func places(s points.Set) []int32 {
	const golden = 0x9e3779b97f4a7c15
	place := make([]int32, s.Len())
	width := bits.Len(uint(2 * len(place)))
	table := slices.Repeat([]int32{points.None}, 1<<width)
	for i := range place {
		var hash uint64
		for _, x := range s.At(i) {
			hash = (hash ^ math.Float64bits(x+0)) * golden // adding 0 turns −0 into 0
			hash = (hash ^ hash>>32) * golden
		}
		slot := hash >> (64 - width)
		for table[slot] != points.None && !slices.Equal(s.At(int(table[slot])), s.At(i)) {
			slot = (slot + 1) & (1<<width - 1)
		}
		if table[slot] == points.None {
			table[slot] = int32(i)
		}
		place[i] = table[slot]
	}
	return place
}

// restrict returns the potentials of the level's points.
func (m *merged) restrict(potential []float64) []float64 {
	kept := make([]float64, len(m.first))
	for i, first := range m.first {
		if kept[i] = potential[first] / m.unit; math.IsNaN(kept[i]) || math.IsInf(kept[i], 0) {
			kept[i] = 0
		}
	}
	return kept
}

// restrictMoves returns those that go from one of the level's points to another.
func (m *merged) restrictMoves(moves []network.Move) (kept []network.Move) {
	number := slices.Repeat([]int{points.None}, len(m.place))
	for i, first := range m.first {
		number[first] = i
	}
	for _, move := range moves {
		from, to := number[m.place[move.From]], number[m.place[move.To]]
		if from != points.None && to != points.None && from != to && move.Amount > 0 && move.Amount <= math.MaxFloat64 {
			kept = append(kept, network.Move{From: from, To: to, Amount: move.Amount})
		}
	}
	return kept
}
