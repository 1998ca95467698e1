package edges

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/tsgpu/tsgpu/internal/geometry/points"
	"github.com/tsgpu/tsgpu/network"
)

// grace is how long a stopped solve may go on, to keep its lower bound.
const grace = 50 * time.Millisecond

// expand restates the level's answer for the user's points.
func (m *merged) expand(ctx context.Context, a Answer, threads int) Answer {
	lenient, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })()
	potential, err := m.expandPotential(lenient, a.Potential, threads)
	if err != nil {
		m.keepSolved(potential, a.Potential)
	}
	bound := m.level.value(permuted(potential, m.first))
	for i, place := range slices.Backward(m.place) {
		potential[i] = potential[place]*m.unit + 0
	}
	return Answer{Moves: m.expandMoves(a.Moves), Potential: potential, Cost: a.Cost * m.unit, LowerBound: bound * m.unit}
}

// keepSolved leaves only the level's own potentials. They will do if no two points share a place.
func (m *merged) keepSolved(potential, solved []float64) {
	clear(potential)
	for i, place := range m.place {
		if int(place) != i {
			return
		}
	}
	for i, first := range m.first {
		potential[first] = solved[i]
	}
}

// expandPotential returns a potential for each place. The sources' are the c-transform of the sinks',
// which changes no faster than the distance, and so suits a source or a sink. Every other place takes
// it too, unless all of its points are sinks and the problem need not be Smooth.
func (m *merged) expandPotential(ctx context.Context, solved []float64, threads int) ([]float64, error) {
	l, potential := m.level, make([]float64, len(m.place))
	if len(solved) == 0 {
		return potential, nil
	}
	if slices.Max(solved) == slices.Min(solved) {
		return slices.Repeat(solved[:1], len(m.place)), nil
	}
	settled := make([]bool, len(m.place))
	for i, first := range m.first {
		potential[first], settled[first] = solved[i], true
	}
	for i, place := range m.place {
		settled[place] = settled[place] && m.Demand[i] < 0 && !m.Smooth
	}
	for _, first := range m.first[:l.sources] {
		settled[first] = true
	}
	var open []int32
	for i, place := range m.place {
		if int(place) == i && !settled[i] {
			open = append(open, place)
		}
	}
	if len(open) == 0 {
		return potential, nil
	}
	least := slices.Repeat([]float64{l.ceiling()}, len(open))
	_, err := l.tree(sinkSide, threads).Transform(ctx, solved[l.sources:], m.Points.Select(open), least, 1, threads)
	for i, place := range open {
		potential[place] = max(least[i], -l.ceiling())
	}
	return potential, err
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
