package matching

import (
	"math"
	"slices"

	"github.com/viterin/vek"
)

// wholeRows is the state of the plain method of Jonker and Volgenant (1987), which serves matrices so small
// that vector arithmetic on a whole row is quicker than a list and a queue.
type wholeRows struct {
	// label is each unsettled column's distance, and open is v. Once a column is settled they are ±Inf.
	label, open []float64
	scratch     []float64
	scans       []scan
}

// scan is a row that a search has read: the root, or the owner of a column settled at some distance.
type scan struct {
	offset, distance float64
	label            float64 // the distance before it was kept from falling by rounding
	row              int32
}

func newWholeRows(rows, columns int) *wholeRows {
	room := make([]float64, 3*columns)
	return &wholeRows{room[:columns], room[columns : 2*columns], room[2*columns:], make([]scan, 0, rows)}
}

// smallest returns the least of the values and its first place, or +Inf and none.
func smallest(values []float64) (least float64, at int32) {
	if at := vek.ArgMin(values); at >= 0 && values[at] < inf {
		return values[at], int32(at)
	}
	return inf, none
}

// freeAt returns a free column whose value is at most the given one, or none.
func (a *augmenter) freeAt(values []float64, most float64) int32 {
	for j := range a.freeColumns {
		if values[j] <= most {
			return j
		}
	}
	return none
}

// matchCheapest is matchGreedily on whole rows.
func (a *augmenter) matchCheapest() {
	for i, row := range a.Dense {
		least, j := smallest(row)
		if j == none || least > a.unmatched {
			continue
		}
		if a.owner[j] != none {
			j = a.freeAt(row, least)
		}
		a.take(i, entry{least, j})
	}
}

// reduce starts a square, complete matching from the columns' minima, and lets the rows bid for columns.
func (a *augmenter) reduce() {
	copy(a.v, a.Dense[0])
	for _, row := range a.Dense[1:] {
		vek.Minimum_Inplace(a.v, row)
	}
	size := 0.0
	for j, least := range a.v {
		if least == inf {
			a.v[j] = 0
		}
		size += math.Abs(a.v[j])
	}
	// A bid never lets a dual outgrow the optimum by much, or a huge cost would take the digits of the others.
	most, bids := largestBid*size/float64(a.Columns), 0
	for i := range int32(a.Rows) {
		for bids += bidsPerRow; i != none && bids > 0; bids-- {
			i = a.bid(i, most)
		}
	}
}

// bid gives a row its cheapest column, and lowers that column's dual towards a tie with the second cheapest, by at
// most so much. It returns the row that lost the column, if any. If a tie leaves nothing to gain, it does nothing.
func (a *augmenter) bid(i int32, most float64) (loser int32) {
	row := a.Dense[i]
	values := vek.Sub_Into(a.whole.scratch, row, a.v)
	least, j := smallest(values)
	if j == none {
		return none
	}
	values[j] = inf
	if rise := min(vek.Min(values)-least, most); rise > 0 {
		a.v[j] -= rise
	} else if a.owner[j] != none {
		if j = a.freeAt(values, least); j == none {
			return none
		}
	}
	if loser = a.owner[j]; loser != none {
		a.held[loser] = entry{inf, none}
	}
	a.held[i], a.owner[j] = entry{row[j], j}, i
	return loser
}

// augmentOnRows is augment on whole rows.
func (a *augmenter) augmentOnRows(root int32) error {
	w := a.whole
	copy(w.open, a.v)
	vek.Sub_Into(w.label, a.Dense[root], w.open)
	w.scans, a.settled = append(w.scans[:0], scan{row: root}), a.settled[:0]
	a.nearest, a.end = a.unmatched, ^root
	floor := -inf
	for {
		d, j := smallest(w.label)
		if j == none || d > a.nearest {
			break
		}
		if a.owner[j] != none && d <= floor {
			if free := a.freeAt(w.label, d); free != none {
				j = free
			}
		}
		if floor = max(floor, d); a.owner[j] == none {
			a.nearest, a.end = d, j
			break
		}
		i := a.owner[j]
		offset := floor - (a.held[i].cost - a.v[j])
		w.scans, a.settled = append(w.scans, scan{offset, floor, d, i}), append(a.settled, j)
		w.label[j], w.open[j] = inf, -inf
		if d := a.unmatched + offset; d < a.nearest {
			a.nearest, a.end = d, ^i
		}
		vek.AddNumber_Inplace(vek.Sub_Into(w.scratch, a.Dense[i], w.open), offset)
		vek.Minimum_Inplace(w.label, w.scratch)
	}
	if a.work += len(w.scans) * a.Columns; a.nearest == inf {
		return errNoPath
	}
	a.retrace()
	for at, j := range a.settled {
		a.v[j] -= max(floor, a.nearest) - w.scans[at+1].distance
	}
	a.flip()
	return nil
}

// retrace finds how each column of the path was reached: from the last row read before it that gives its label.
func (a *augmenter) retrace() {
	scans, j, label := a.whole.scans, a.end, a.nearest
	at := len(scans)
	if j < 0 {
		at = slices.IndexFunc(scans, func(s scan) bool { return s.row == ^a.end })
		j, label = a.held[^a.end].column, scans[at].label
	}
	for j != none {
		for at--; at > 0 && a.Dense[scans[at].row][j]-a.v[j]+scans[at].offset > label; {
			at--
		}
		i := scans[at].row
		a.via[j] = step{a.Dense[i][j], i}
		j, label = a.held[i].column, scans[at].label
	}
}
