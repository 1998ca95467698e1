package edges

import (
	"context"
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

// expand restates the level's answer for the user's points.
func (m *merged) expand(ctx context.Context, a Answer, threads int) Answer {
	potential, err := m.expandPotential(ctx, a.Potential, threads)
	if err != nil {
		potential, a.LowerBound = make([]float64, len(m.place)), 0
	}
	return Answer{
		Moves: m.expandMoves(a.Moves), Potential: potential, Cost: a.Cost * m.unit, LowerBound: a.LowerBound * m.unit,
	}
}

// expandPotential gives the places without demand the c-transform of the sinks' potentials. That
// changes no faster than the distance, and no source exceeds it, so it suits a source or a sink.
func (m *merged) expandPotential(ctx context.Context, solved []float64, threads int) ([]float64, error) {
	l := m.level
	potential := slices.Repeat([]float64{math.Inf(1)}, len(m.place))
	for i, first := range m.first {
		potential[first] = solved[i]
	}
	var idle []int32
	for i, place := range m.place {
		if int(place) == i && math.IsInf(potential[i], 1) {
			idle = append(idle, place)
		}
	}
	least := make([]float64, len(idle))
	if l.sources < l.Len() && len(idle) > 0 && slices.Max(solved) > slices.Min(solved) {
		for i := range least {
			least[i] = l.ceiling()
		}
		_, err := l.tree(sinkSide, threads).Transform(ctx, solved[l.sources:], m.Points.Select(idle), least, 1, threads)
		if err != nil {
			return nil, err
		}
	} else if len(solved) > 0 {
		least = slices.Repeat(solved[:1], len(idle))
	}
	for i, place := range idle {
		potential[place] = max(least[i], -l.ceiling())
	}
	for i, place := range slices.Backward(m.place) {
		potential[i] = potential[place]*m.unit + 0
	}
	return potential, nil
}

// expandMoves first lets the points of each place serve each other, and then shares out the moves
// between places among them.
func (m *merged) expandMoves(moves []network.Move) []network.Move {
	n := len(m.place)
	d := dealer{demand: m.Demand, left: make([]float64, n), next: make([]int32, n)}
	d.moves = make([]network.Move, 0, len(moves)+n-len(m.first))
	var total [2][]float64
	for side := range d.head {
		d.head[side], total[side] = slices.Repeat([]int32{points.None}, n), make([]float64, n)
	}
	for i, demand := range slices.Backward(m.Demand) {
		if side, place := sideOf(demand), m.place[i]; demand != 0 {
			d.left[i], d.next[i], d.head[side][place] = math.Abs(demand), d.head[side][place], int32(i)
			total[side][place] += math.Abs(demand)
		}
	}
	for place := range int32(n) {
		d.deal(place, place, min(total[sourceSide][place], total[sinkSide][place]))
	}
	for _, move := range moves {
		d.deal(m.first[move.From], m.first[move.To], move.Amount)
	}
	return sortedMoves(d.moves, n)
}

// dealer hands out the mass of the points at each place in turn.
type dealer struct {
	demand, left []float64
	head         [2][]int32 // of each place's list of sources, and of sinks
	next         []int32
	moves        []network.Move
}

// deal moves an amount between places. The last point of a place absorbs the rounding.
func (d *dealer) deal(from, to int32, amount float64) {
	for amount > 0 {
		heads, part := [2]*int32{&d.head[sourceSide][from], &d.head[sinkSide][to]}, amount
		for _, head := range heads {
			if i := *head; d.next[i] != points.None && d.left[i] < part*(1-dust) {
				part = d.left[i]
			}
		}
		d.moves = append(d.moves, network.Move{From: int(*heads[0]), To: int(*heads[1]), Amount: part})
		for _, head := range heads {
			i := *head
			if d.left[i] -= part; d.left[i] <= dust*math.Abs(d.demand[i]) && d.next[i] != points.None {
				*head = d.next[i]
			}
		}
		amount -= part
	}
}

// sortedMoves returns the moves by source, and then by sink.
func sortedMoves(moves []network.Move, n int) []network.Move {
	moves, _ = groupMoves(moves, sinkSide, n)
	moves, _ = groupMoves(moves, sourceSide, n)
	return moves
}

// groupMoves is a stable counting sort by one end, which is below n. Those of point i are
// grouped[start[i]:start[i+1]].
func groupMoves(moves []network.Move, side, n int) (grouped []network.Move, start []int32) {
	grouped, start = make([]network.Move, len(moves)), make([]int32, n+2)
	for i := range moves {
		start[*end(&moves[i], side)+2]++
	}
	for i := range n {
		start[i+2] += start[i+1]
	}
	for i := range moves {
		slot := &start[*end(&moves[i], side)+1]
		grouped[*slot] = moves[i]
		*slot++
	}
	return grouped, start[:n+1]
}

func end(move *network.Move, side int) *int {
	if side == sourceSide {
		return &move.From
	}
	return &move.To
}
