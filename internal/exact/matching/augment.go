package matching

import (
	"context"
	"errors"
	"math"

	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
	"github.com/tsgpu/tsgpu/internal/graph/dijkstra"
)

// augmenter matches one row after another along shortest augmenting paths (Tomizawa; Jonker and Volgenant, 1987).
// There are no more rows than columns. It takes O(rows² · columns) time at worst, and on most inputs
// little more than a pass over the matrix.
//
// A search follows only the rows' shortlists. Column duals never rise, so the value below which no
// unlisted entry lay when a list was made stays a bound, and waits in the search's queue like one more column.
// Only if the search gets that far is the row read again.
type augmenter struct {
	*Costs
	unmatched float64 // what a row pays for having no column

	list [][]entry
	rest []float64 // no unlisted entry of the row has cost − v below this
	v    []float64 // never positive; 0 while a column is free, and −Inf once it is set aside
	held []entry   // each row's pair
	// owner is each column's row. Every free column is among free.
	owner, free []int32

	// The search's nodes are the columns, and then the rest of each row.
	search           *dijkstra.Search
	offset           []float64 // a reached row's distance less its dual
	via              []step    // how each column was reached
	settled, touched []int32
	nearest          float64 // the distance of end
	end              int32   // the nearest free column, or ^row for a row that gives up its own

	work int // in entries read
}

type step struct {
	cost float64
	row  int32
}

func newAugmenter(c *Costs, unmatched float64) *augmenter {
	return &augmenter{
		Costs: c, unmatched: unmatched, list: make([][]entry, c.Rows), rest: filled(c.Rows, inf),
		v: make([]float64, c.Columns), held: filled(c.Rows, entry{unmatched, none}),
		owner: filled[int32](c.Columns, none), free: orAll(nil, c.Columns),
		search: dijkstra.New(c.Columns + c.Rows), offset: make([]float64, c.Rows), via: make([]step, c.Columns),
	}
}

// survey makes the first lists, and checks the costs while they are in the cache.
func (a *augmenter) survey(l Limits) (oddity, error) {
	if a.Dense == nil {
		byRow := adjacency.Leaving(a.Rows, a.Row, a.Column)
		entries := make([]entry, len(a.Cost))
		for at, arc := range byRow.Arcs {
			entries[at] = entry{a.Cost[arc.Edge], arc.Node}
		}
		for i := range a.list {
			a.list[i] = entries[byRow.Start[i]:byRow.Start[i+1]]
		}
		return oddityOf(a.Cost), nil
	}
	length := min(a.Columns+1, firstList)
	entries, odd := make([]entry, a.Rows*length), make([]oddity, a.Rows)
	err := l.eachBlock(l.Setup, a.Rows, a.Columns, func(begin, end int) {
		for i := begin; i < end; i++ {
			odd[i] = oddityOf(a.Dense[i])
			a.shortlist(i, entries[i*length:][:0:length])
		}
	})
	worst := ordinary
	for _, o := range odd {
		worst = max(worst, o)
	}
	return worst, err
}

func (a *augmenter) shortlist(i int, room []entry) {
	a.list[i], a.rest[i] = cheapest(a.Dense[i], a.v, i*a.Columns/a.Rows, math.Nextafter(a.unmatched, inf), room)
}

// matchGreedily gives each row a cheapest column if one is free, and returns the other rows.
func (a *augmenter) matchGreedily() (waiting []int32) {
	for i, list := range a.list {
		best := entry{a.unmatched, none}
		for _, e := range list {
			if e.cost < best.cost || e.cost == best.cost && (best.column == none || a.owner[best.column] != none) {
				best = e
			}
		}
		if best.cost < inf && best.column != none && a.owner[best.column] == none {
			a.held[i], a.owner[best.column] = best, int32(i)
		} else {
			waiting = append(waiting, int32(i))
		}
	}
	return waiting
}

var (
	errOverBudget = errors.New("the augmenting paths are too long")
	errNoPath     = errors.New("a row has no augmenting path")
)

// pollWork is the work between looks at the context: a few milliseconds.
const pollWork = 1 << 20

// augment matches one more row. After errNoPath, settled has the only columns that this row and their owners can take.
func (a *augmenter) augment(ctx context.Context, root int32, budget int) error {
	defer a.clearSearch()
	a.settled, a.nearest = a.settled[:0], inf
	u := min(a.rest[root], a.unmatched)
	for _, e := range a.list[root] {
		u = min(u, e.cost-a.v[e.column])
	}
	if u == inf {
		return errNoPath
	}
	a.offset[root] = -u
	a.reach(root, 0)
	label, poll := a.search.Label, a.work+pollWork
	for floor := 0.0; floor < a.nearest; {
		node, ok := a.search.Next()
		if floor = label[node]; !ok || floor >= a.nearest {
			break
		}
		if int(node) < a.Columns {
			i := a.owner[node]
			a.settled, a.offset[i] = append(a.settled, node), floor-(a.held[i].cost-a.v[node])
			a.reach(i, floor)
		} else {
			label[node] = inf
			a.readRest(node-int32(a.Columns), floor)
		}
		if a.work > budget {
			return errOverBudget
		} else if a.work > poll {
			if poll = a.work + pollWork; ctx.Err() != nil {
				return ctx.Err()
			}
		}
	}
	if a.nearest == inf {
		return errNoPath
	}
	for _, j := range a.settled {
		a.v[j] -= a.nearest - label[j]
	}
	a.flip()
	return nil
}

// reach relaxes a row's list. No distance may come out below the floor, which only rounding would cause.
func (a *augmenter) reach(i int32, floor float64) {
	offset, v, label := a.offset[i], a.v, a.search.Label
	for _, e := range a.list[i] {
		if d := e.cost - v[e.column] + offset; d <= a.nearest && d < label[e.column] {
			a.relax(i, e, d, floor)
		}
	}
	a.work += listedWork * (len(a.list[i]) + 1)
	if d := a.unmatched + offset; d < a.nearest {
		a.nearest, a.end = max(d, floor), ^i
	}
	if d := a.rest[i] + offset; d <= floor && floor < a.nearest {
		a.tryFreeColumns(i, floor)
	}
	if d := a.rest[i] + offset; d < a.nearest {
		a.offer(int32(a.Columns)+i, max(d, floor))
	}
}

func (a *augmenter) relax(i int32, e entry, d, floor float64) {
	if d < floor {
		d = floor
	}
	if a.owner[e.column] == none {
		if d < a.nearest || a.end < 0 {
			a.nearest, a.end, a.via[e.column] = d, e.column, step{e.cost, i}
		}
	} else if d < a.nearest && a.offer(e.column, d) {
		a.via[e.column] = step{e.cost, i}
	}
}

func (a *augmenter) offer(node int32, d float64) bool {
	if a.search.Label[node] == inf {
		a.touched = append(a.touched, node)
	}
	return a.search.Offer(node, d)
}

// tryFreeColumns ends a search at once if one of a row's many tied entries is in a free column.
func (a *augmenter) tryFreeColumns(i int32, floor float64) {
	row, offset := a.Dense[i], a.offset[i]
	for at := 0; at < len(a.free) && floor < a.nearest; a.work++ {
		j := a.free[at]
		if a.owner[j] != none {
			a.free[at], a.free = a.free[len(a.free)-1], a.free[:len(a.free)-1]
			continue
		}
		if at++; row[j]+offset < a.nearest {
			a.relax(i, entry{row[j], j}, row[j]+offset, floor)
		}
	}
}

// readRest renews a row's list, with room for twice what was still of use in it, or else relaxes the whole row.
func (a *augmenter) readRest(i int32, floor float64) {
	row, list, useful := a.Dense[i], a.list[i], 0
	for _, e := range list {
		if e.cost-a.v[e.column] <= a.rest[i] {
			useful++
		}
	}
	if a.work += len(row); 2*useful <= longestList {
		if 2*useful > cap(list) {
			list = make([]entry, 0, 2*useful)
		}
		a.shortlist(int(i), list)
		a.work += selectionWork * cap(list)
		a.reach(i, floor)
		return
	}
	offset, v, label := a.offset[i], a.v[:len(row)], a.search.Label[:len(row)]
	for j, cost := range row {
		if d := cost - v[j] + offset; d < label[j] && d <= a.nearest {
			a.relax(i, entry{cost, int32(j)}, d, floor)
			a.work += listedWork
		}
	}
}

// flip exchanges the matched and unmatched pairs along the path to end.
func (a *augmenter) flip() {
	j := a.end
	if j < 0 {
		j, a.held[^a.end] = a.held[^a.end].column, entry{a.unmatched, none}
	}
	for j != none {
		from := a.via[j]
		a.owner[j] = from.row
		j, a.held[from.row] = a.held[from.row].column, entry{from.cost, j}
	}
}

func (a *augmenter) clearSearch() {
	a.search.Stop()
	for _, node := range a.touched {
		a.search.Label[node] = inf
	}
	a.touched = a.touched[:0]
}

// completeGreedily gives each row without a pair the cheapest column still free, and reports whether all have one.
func (a *augmenter) completeGreedily() bool {
	for i := range a.held {
		if a.held[i].column != none {
			continue
		}
		consider := func(e entry) {
			if a.owner[e.column] == none && e.cost < a.held[i].cost {
				a.held[i] = e
			}
		}
		if a.Dense == nil {
			for _, e := range a.list[i] {
				consider(e)
			}
		} else {
			for j, cost := range a.Dense[i] {
				consider(entry{cost, int32(j)})
			}
		}
		if j := a.held[i].column; j != none {
			a.owner[j] = int32(i)
		} else if a.unmatched == inf {
			return false
		}
	}
	return true
}
