package graphs

import (
	"context"
	"fmt"
	"math"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/network"
)

// arcList is a graph as its file lists it.
type arcList struct {
	labels   *Labels
	from, to []int32
	weight   []float64
	directed bool // each entry runs one way only

	demand     []float64
	tightest   capacity
	unweighted bool // the user asked for weights of 1
}

// declare takes a header's counts: nodes are numbered from 1, and about so many arcs follow.
func (a *arcList) declare(nodes, edges, arcs int64) error {
	if err := checkCounts(nodes, edges); err != nil {
		return err
	}
	room := min(arcs, format.MaxReserve)
	a.labels = Numbered(1, int(nodes))
	a.from, a.to, a.weight = make([]int32, 0, room), make([]int32, 0, room), make([]float64, 0, room)
	return nil
}

// node parses a node of a file with a header.
func (a *arcList) node(text string) (int32, error) {
	number, ok := format.ParseCount(text)
	if !ok || number < 1 || number > int64(a.labels.count) {
		return 0, fmt.Errorf("node %s is not one of the header's nodes, 1 to %d", format.Quote(text), a.labels.count)
	}
	return int32(number - 1), nil
}

// parseWeight parses a weight, which is 1 if text is empty.
func (a *arcList) parseWeight(text string) (float64, error) {
	if text == "" || a.unweighted {
		return 1, nil
	}
	return checkWeight(format.ParsePlain(text))
}

// parseArc adds an arc of a file with a header.
func (a *arcList) parseArc(from, to, weight string) error {
	u, err := a.node(from)
	if err != nil {
		return err
	}
	v, err := a.node(to)
	if err != nil {
		return err
	}
	w, err := a.parseWeight(weight)
	a.add(u, v, w)
	return err
}

func (a *arcList) add(from, to int32, weight float64) {
	a.from, a.to, a.weight = append(a.from, from), append(a.to, to), append(a.weight, weight)
}

// pair is the cheapest arc each way between a node and a higher one.
type pair struct {
	high     int32
	up, down float64 // +Inf if there is none
}

// merge returns one edge for each pair of neighbours, ordered by the lower
// node. Unless told to take the cheaper, it refuses directions that differ.
func (a *arcList) merge(ctx context.Context, takeCheaper bool) (*network.Graph, error) {
	room := len(a.from)
	if a.directed {
		room /= 2
	}
	from, to, weight := make([]int32, 0, room), make([]int32, 0, room), make([]float64, 0, room)
	err := a.eachPair(ctx, func(low int32, p pair) error {
		if a.directed && !takeCheaper && p.up != p.down {
			return a.oneWayError(low, p)
		}
		from, to, weight = append(from, low), append(to, p.high), append(weight, min(p.up, p.down))
		return nil
	})
	if err != nil {
		return nil, err
	}
	return network.FromColumns(a.labels.count, from, to, weight)
}

// eachPair visits each pair of distinct neighbours once, in O(n + m).
func (a *arcList) eachPair(ctx context.Context, visit func(low int32, p pair) error) error {
	const nodesPerCheck = 1 << 14
	start, order := a.byLowerNode()
	place := make([]int32, a.labels.count) // of a node in pairs; stale unless pairs agrees
	var pairs []pair
	for low := range int32(a.labels.count) {
		if low%nodesPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		pairs = pairs[:0]
		for _, arc := range order[start[low]:start[low+1]] {
			high := max(a.from[arc], a.to[arc])
			if high == low {
				continue
			}
			if at := int(place[high]); at >= len(pairs) || pairs[at].high != high {
				place[high] = int32(len(pairs))
				pairs = append(pairs, pair{high, math.Inf(1), math.Inf(1)})
			}
			if p := &pairs[place[high]]; a.from[arc] == low {
				p.up = min(p.up, a.weight[arc])
			} else {
				p.down = min(p.down, a.weight[arc])
			}
		}
		for _, p := range pairs {
			if err := visit(low, p); err != nil {
				return err
			}
		}
	}
	return nil
}

// byLowerNode sorts the arcs by counting: those whose lower end is v are order[start[v]:start[v+1]].
func (a *arcList) byLowerNode() (start, order []int32) {
	start, order = make([]int32, a.labels.count+2), make([]int32, len(a.from))
	for arc, from := range a.from {
		start[min(from, a.to[arc])+2]++
	}
	for v := 2; v < len(start); v++ {
		start[v] += start[v-1]
	}
	for arc, from := range a.from {
		next := &start[min(from, a.to[arc])+1]
		order[*next] = int32(arc)
		*next++
	}
	return start, order
}

func (a *arcList) oneWayError(low int32, p pair) error {
	from, to := format.Quote(a.labels.Label(int(low))), format.Quote(a.labels.Label(int(p.high)))
	if p.down < p.up {
		from, to = to, from
	}
	back := "there is no arc back"
	if dearer := max(p.up, p.down); format.IsFinite(dearer) {
		back = fmt.Sprintf("the arc back has weight %g", dearer)
	}
	return fmt.Errorf("the graph is directed: the arc %s → %s has weight %g but %s; "+
		"use --undirected to take the cheaper direction both ways",
		from, to, min(p.up, p.down), back)
}

// checkWeight passes on a parsed weight if it is one that a graph may have.
func checkWeight(weight float64, err error) (float64, error) {
	switch {
	case err != nil:
		return 0, fmt.Errorf("the weight: %w", err)
	case weight < 0:
		return 0, fmt.Errorf("the weight %g is negative; weights must be 0 or more", weight)
	case !format.IsFinite(weight):
		return 0, fmt.Errorf("the weight is %g; weights must be finite", weight)
	}
	return math.Abs(weight), nil // −0 is 0
}

// checkCapacity passes on a parsed capacity, which may be infinite.
func checkCapacity(amount float64, err error) (float64, error) {
	if err == nil && math.IsNaN(amount) {
		err = format.NotNumberError("NaN")
	}
	if err != nil {
		return 0, fmt.Errorf("the capacity: %w", err)
	}
	return amount, nil
}
