package edges

import (
	"context"

	"github.com/tsgpu/tsgpu/internal/exact/simplex"
	"github.com/tsgpu/tsgpu/network"
)

// solveComplete solves a small level on all of its pairs, to a gap of about eps. It takes a few
// milliseconds at most, so it needs no context. The potentials are only nearly feasible.
func (l *level) solveComplete(eps float64) Answer {
	var largest [2]int
	largest[sinkSide] = l.sources
	total := 0.0
	for v, m := range l.mass {
		if side := sideOf(m); m/l.mass[largest[side]] > 1 {
			largest[side] = v
		}
		total += max(m, 0)
	}
	anchor := int32(largest[sourceSide])
	if l.penalty > 0 {
		anchor = simplex.Hub
	}
	solver, distance, longest := simplex.NewGrowing(l.mass, anchor), l.Measure(), shortest
	sinks := len(l.mass) - l.sources
	solver.Reserve(l.sources * sinks)
	for first := range l.sources { // diagonal by diagonal, so that any block of arcs is a fair sample
		source := first
		for sink := l.sources; sink < len(l.mass); sink++ {
			length := distance(l.At(source), l.At(sink))
			if solver.Add(int32(source), int32(sink), length); length > longest {
				longest = length
			}
			if source++; source == l.sources {
				source = 0
			}
		}
	}
	for v, m := range l.mass {
		switch {
		case l.penalty > 0:
			solver.PriceHubArc(v, l.penalty)
		case v == largest[sideOf(m)]: // only the rounding of the total is left at the hub, and by these
			solver.PriceHubArc(v, longest)
		default:
			solver.PriceHubArc(v, 4*longest)
		}
	}
	// The first pass learns the mean distance, which says how large a violation can be let go.
	a, mean := Answer{Potential: make([]float64, len(l.mass))}, min(longest, l.ceiling())/16
	for range 2 {
		_, _ = solver.Optimize(context.Background(), min(eps, 1)*mean) // short of the optimum, the flow is still feasible
		a.Moves = make([]network.Move, 0, len(l.mass))
		for arc := range solver.Flows() {
			if arc.From != simplex.Hub && arc.To != simplex.Hub {
				a.Moves = append(a.Moves, network.Move{From: int(arc.From), To: int(arc.To), Amount: arc.Flow})
			}
		}
		if a.Cost = l.cost(a.Moves); a.Cost >= mean*total {
			break
		}
		mean = a.Cost / total
	}
	for v := range a.Potential {
		a.Potential[v] = solver.Potential(v)
	}
	return a
}
