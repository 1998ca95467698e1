package matching

import (
	"math/rand/v2"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
)

// coarseDuals guesses the columns' duals from the optimum of a sample of the rows and columns, recursively.
// Where costs come from geometry or have low rank, every row would otherwise list the same few columns.
// It returns zeros if it has no guess.
func (l Limits) coarseDuals(t *transport) []float64 {
	v := filled(t.Columns, min(0, t.columnCap))
	if t.Rows < leastSampled {
		return v
	}
	random := rand.New(rand.NewPCG(uint64(t.Rows), uint64(t.Columns)))
	rows, supply := sample(random, t.supply, t.Rows/coarsening)
	var columns []int32
	demand := t.demand
	if t.Columns >= leastSampled && t.Columns > len(rows)/coarsening {
		columns, demand = sample(random, t.demand, t.Columns/coarsening)
	}
	costs, err := l.copyOf(l.Search, t.Costs, view{rows: rows, columns: columns})
	if err != nil {
		return v
	}
	coarse := &transport{costs, supply, demand, t.rowCap, t.columnCap}
	c := l.newCore(coarse, l.coarseDuals(coarse))
	if c.solve(coarseEps) != nil {
		return v
	}
	guess := columnDuals(t.Costs, rows, c.u, t.columnCap)
	for j, dual := range guess {
		if dual < inf {
			v[j] = dual
		}
	}
	return v
}

// sample draws about count lines, one from each stretch of equal mass, and shares the total out among them.
func sample(random *rand.Rand, mass []float64, count int) (lines []int32, share []float64) {
	total := 0.0
	for _, m := range mass {
		total += m
	}
	each, line, upTo := total/float64(count), 0, mass[0]
	for k := range count {
		for at := (float64(k) + random.Float64()) * each; upTo < at && line+1 < len(mass); upTo += mass[line] {
			line++
		}
		if len(lines) == 0 || lines[len(lines)-1] != int32(line) {
			lines, share = append(lines, int32(line)), append(share, 0)
		}
		share[len(share)-1] += each
	}
	return lines, share
}

// columnDuals returns each column's least cost − u over some rows, rounded down, or the limit if that is less.
func columnDuals(c *Costs, rows []int32, u []float64, limit float64) []float64 {
	v := filled(c.Columns, limit)
	for at, i := range rows {
		row, dual := c.Dense[i], u[at]
		for j, cost := range row[:len(v)] {
			if x := cost - dual; x <= v[j] && x < inf {
				v[j] = min(v[j], compensated.SumDown(cost, -dual))
			}
		}
	}
	return v
}
