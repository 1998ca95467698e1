package decompose

import (
	"context"
	"math"
	"slices"
)

// The states of a node in the search, besides its index on the path.
const (
	unvisited = -1
	finished  = -2
)

// cancelCycles makes the flow acyclic by a depth-first search, and returns the
// nodes with each one after all that it sends to.
func (d *digraph) cancelCycles(ctx context.Context) ([]int32, error) {
	nodes := len(d.Start) - 1
	next := slices.Clone(d.Start[:nodes]) // the arc that each node is exploring
	state := slices.Repeat([]int32{unvisited}, nodes)
	order := make([]int32, 0, nodes)
	var path []int32
	work := 0
	for root := range int32(nodes) {
		if state[root] == unvisited {
			state[root], path = 0, append(path, root)
		}
		for len(path) > 0 {
			if work++; work >= checkEvery {
				if work = 0; ctx.Err() != nil {
					return nil, ctx.Err()
				}
			}
			v := path[len(path)-1]
			if next[v] == d.Start[v+1] {
				state[v], order, path = finished, append(order, v), path[:len(path)-1]
				continue
			}
			switch a := d.Arcs[next[v]]; {
			case d.out(v, a) <= 0 || state[a.Node] == finished:
				next[v]++
			case state[a.Node] == unvisited:
				state[a.Node], path = int32(len(path)), append(path, a.Node)
			default:
				first := int(state[a.Node])
				work += len(path) - first
				kept := first + d.cancel(path[first:], next) + 1
				for _, u := range path[kept:] {
					state[u] = unvisited
				}
				path = path[:kept]
			}
		}
	}
	return order, nil
}

// cancel takes the least flow on a cycle off all its arcs, and returns the index
// of the first node whose arc that empties.
func (d *digraph) cancel(cycle, next []int32) (emptied int) {
	least := math.Inf(1)
	for i, v := range cycle {
		if amount := math.Abs(d.flow[d.Arcs[next[v]].Edge]); amount < least {
			least, emptied = amount, i
		}
	}
	for _, v := range cycle {
		flow := &d.flow[d.Arcs[next[v]].Edge]
		*flow -= math.Copysign(least, *flow)
	}
	return emptied
}
