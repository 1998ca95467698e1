package testgraph

import (
	"math/big"
	"slices"
)

// ArcAnswer is what an ArcProblem comes to, in its units.
type ArcAnswer struct {
	// Stuck is the amount that cannot pass: 0 if the problem is feasible.
	Stuck     float64
	Unbounded bool
	// Gross is Σ|cost·flow|, which the rounding of Cost is relative to.
	Cost, Gross, Moved float64
}

// vast stands for no limit.
const vast = 1 << 60

// residual is one direction of an arc. Its twin has the index with the last bit flipped.
type residual struct {
	from, to   int
	cost, room int64
}

// wholeNetwork solves by successive shortest paths, with Bellman–Ford in whole numbers.
type wholeNetwork struct {
	arcs   []residual
	excess []int64
}

// add appends an arc and its way back, whose room is the flow beyond the lower limit.
func (w *wholeNetwork) add(from, to int, cost, lower, capacity int64) {
	w.arcs = append(w.arcs, residual{from, to, cost, min(capacity, vast) - lower}, residual{to, from, -cost, 0})
	w.excess[from] -= lower
	w.excess[to] += lower
}

func (w *wholeNetwork) push(k int, amount int64) {
	w.arcs[k].room -= amount
	w.arcs[k^1].room += amount
	w.excess[w.arcs[k].from] -= amount
	w.excess[w.arcs[k].to] += amount
}

// search returns the last arc of a shortest path from the sources to each node, −1 at a source and −2 where
// there is none, along arcs with more room than least. It reports false if it meets a negative cycle.
func (w *wholeNetwork) search(source func(v int) bool, least int64) (distance []int64, arrival []int, settled bool) {
	distance, arrival = make([]int64, len(w.excess)), slices.Repeat([]int{-2}, len(w.excess))
	for v := range arrival {
		if source(v) {
			arrival[v] = -1
		}
	}
	for pass := 0; !settled && pass <= len(arrival); pass++ {
		settled = true
		for k, a := range w.arcs {
			through := distance[a.from] + a.cost
			if a.room > least && arrival[a.from] != -2 && (arrival[a.to] == -2 || through < distance[a.to]) {
				distance[a.to], arrival[a.to], settled = through, k, false
			}
		}
	}
	return distance, arrival, settled
}

// route moves all that it can, and returns the excess left.
func (w *wholeNetwork) route() (stuck int64) {
	for moved := true; moved; {
		_, arrival, _ := w.search(func(v int) bool { return w.excess[v] > 0 }, 0)
		moved = false
		for sink := 0; sink < len(arrival) && !moved; sink++ {
			if moved = w.excess[sink] < 0 && arrival[sink] >= 0; moved {
				amount, v := -w.excess[sink], sink
				for ; arrival[v] >= 0; v = w.arcs[arrival[v]].from {
					amount = min(amount, w.arcs[arrival[v]].room)
				}
				amount = min(amount, w.excess[v])
				for v = sink; arrival[v] >= 0; v = w.arcs[arrival[v]].from {
					w.push(arrival[v], amount)
				}
			}
		}
	}
	for _, x := range w.excess {
		stuck += max(x, 0)
	}
	return stuck
}

// Solve answers with no code in common with the solvers. A partial flow earns more than any path costs
// for each unit that it moves.
func (p *ArcProblem) Solve(partial bool) (answer ArcAnswer) {
	const reward = 1 << 50
	n := len(p.demand)
	w := wholeNetwork{excess: make([]int64, n+2)}
	var lower []int64
	for _, a := range p.arcs {
		w.add(a.from, a.to, a.cost, a.lower, a.capacity)
		if lower = append(lower, a.lower); a.twoWay {
			w.add(a.to, a.from, a.cost, 0, a.capacity)
			lower = append(lower, 0)
		}
	}
	var supply int64
	for v, d := range p.demand {
		switch supply += max(d, 0); {
		case !partial:
			w.excess[v] += d
		case d > 0:
			w.add(n, v, 0, 0, d)
		default:
			w.add(v, n+1, 0, 0, -d)
		}
	}
	if partial {
		w.add(n+1, n, -reward, 0, 1<<20)
	}
	distance, _, settled := w.search(func(int) bool { return true }, vast/2)
	for k, a := range w.arcs {
		if answer.Unbounded = !settled; !settled {
			w.arcs[k].cost = 0
		} else if k%2 == 0 && distance[a.from]+a.cost < distance[a.to] {
			w.push(k, a.room)
		}
	}
	if answer.Stuck = float64(w.route()) * p.FlowUnit; partial {
		supply = w.arcs[len(w.arcs)-1].room
	}
	var cost, gross, term big.Int
	for i, low := range lower {
		term.Mul(big.NewInt(w.arcs[2*i].cost), big.NewInt(low+w.arcs[2*i+1].room))
		cost.Add(&cost, &term)
		gross.Add(&gross, term.Abs(&term))
	}
	answer.Cost, _ = cost.Float64()
	answer.Gross, _ = gross.Float64()
	answer.Cost, answer.Gross = answer.Cost*p.CostUnit*p.FlowUnit, answer.Gross*p.CostUnit*p.FlowUnit
	answer.Moved = float64(supply) * p.FlowUnit
	return answer
}
