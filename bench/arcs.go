package bench

import (
	"errors"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/network"
)

// noCapacity stands for +Inf in a peer's file.
const noCapacity = math.MaxInt64

// arcValues is the content of a peer's file for a directed problem, and the factor on its cost.
// A two-way arc becomes two.
func arcValues(g *network.Digraph, demand []float64) (values []int64, factor float64, err error) {
	var from, to []int64
	var costs, lower, capacity []float64
	for i := range g.Arcs() {
		a := g.Arc(i)
		for twice := a.TwoWay; ; twice, a.From, a.To = false, a.To, a.From {
			from, to, costs = append(from, int64(a.From)), append(to, int64(a.To)), append(costs, a.Cost)
			lower, capacity = append(lower, a.Lower), append(capacity, a.Capacity.Limit())
			if !twice {
				break
			}
		}
	}
	amounts := slices.Concat(demand, lower, capacity)
	for i, x := range amounts {
		if math.IsInf(x, 1) {
			amounts[i] = 0
		}
	}
	wholeCosts, costFactor := wholeNumbers(costs)
	wholeAmounts, amountFactor := wholeNumbers(amounts)
	if wholeCosts == nil || wholeAmounts == nil {
		return nil, 0, errNotWhole
	}
	for i, limit := range capacity {
		if math.IsInf(limit, 1) {
			wholeAmounts[len(demand)+len(lower)+i] = noCapacity
		}
	}
	sizes := []int64{int64(g.Nodes()), int64(len(from))}
	return slices.Concat(sizes, from, to, wholeCosts, wholeAmounts), costFactor * amountFactor, nil
}

var errNotWhole = errors.New("the peers need numbers that a power of ten makes whole")
