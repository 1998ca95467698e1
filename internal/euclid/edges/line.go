package edges

import (
	"cmp"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/network"
)

// solveLine is exact in one dimension, where the k-th unit of supply goes to the k-th unit of demand.
func (l *level) solveLine() Answer {
	order := make([]int, len(l.mass))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(l.Coordinates[i], l.Coordinates[j]) })
	a := Answer{Potential: make([]float64, len(order))}
	var waiting []int // points of one side, to the left, whose mass has not all moved
	var height compensated.Sum
	left := make([]compensated.Sum, len(order))
	for k, i := range order {
		if len(waiting) > 0 {
			height.Add(-math.Copysign(l.Coordinates[i]-l.Coordinates[order[k-1]], l.mass[waiting[0]]))
		}
		a.Potential[i] = height.Value()
		left[i].Add(math.Abs(l.mass[i]))
		waiting = append(waiting, i)
		for sideOf(l.mass[waiting[0]]) != sideOf(l.mass[i]) {
			j := waiting[0]
			moved := left[i]
			if left[j].Value() < moved.Value() {
				moved = left[j]
			}
			a.Moves = append(a.Moves, network.Move{From: min(i, j), To: max(i, j), Amount: moved.Value()})
			left[i].SubSum(moved)
			left[j].SubSum(moved)
			if left[j].Value() <= dust*math.Abs(l.mass[j]) {
				waiting = waiting[1:]
			}
			if left[i].Value() <= dust*math.Abs(l.mass[i]) {
				waiting = waiting[:len(waiting)-1]
				break
			}
		}
	}
	a.Cost = l.cost(a.Moves)
	return a
}
