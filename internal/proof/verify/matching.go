package verify

import (
	"context"
	"math"
	"slices"
)

// Goal is tsgpu.MatchOptions, which describes each field.
type Goal struct {
	Maximize, Partial bool
	MaxCost           *float64
}

// matchChecker knows each line (a row or a column, as a node) and its mate, or −1.
type matchChecker struct {
	Table
	mate []int
	// crowded marks the lines that an alternating path reaches from an unmatched line of the shorter side.
	// Every largest matching pairs the crowded lines of the longer side with crowded ones, and matches the other
	// lines of the shorter side, so it is two complete matchings (Dulmage and Mendelsohn, 1958).
	crowded []bool
}

// CheckMatching returns true bounds on the best total, of the negated costs if the goal is to maximize.
// Its error is a *Fault or the context's.
func CheckMatching(ctx context.Context, t Table, goal Goal, column []int, potential []float64) (Totals, error) {
	sign := 1.0
	if goal.Maximize {
		sign = -1
	}
	dual, err := t.duals(potential, sign)
	if err != nil {
		return Totals{}, err
	}
	c := matchChecker{Table: t, mate: slices.Repeat([]int{-1}, len(dual)), crowded: make([]bool, len(dual))}
	if err := c.pair(column); err != nil {
		return Totals{}, err
	}
	paid := slices.Repeat([]float64{math.Inf(1)}, t.Rows)
	for line, mate := range c.mate {
		switch {
		case mate >= 0 || !c.shorter(line) || goal.Partial:
		case goal.MaxCost != nil:
			paid = append(paid, sign**goal.MaxCost)
		default:
			return Totals{}, fault([]int{line}, "it is not matched")
		}
	}
	if goal.Partial {
		if err := c.findCrowded(ctx); err != nil {
			return Totals{}, err
		}
	}
	if err := c.checkSigns(dual, goal.MaxCost, sign); err != nil {
		return Totals{}, err
	}
	if err := t.eachPair(ctx, func(i, j int, cost float64) error {
		if c.mate[i] == j {
			paid[i] = min(paid[i], sign*cost)
		}
		if c.crowded[i] != c.crowded[j] {
			return nil
		}
		return fit(dual, i, j, sign*cost)
	}); err != nil {
		return Totals{}, err
	}
	return c.total(paid, dual)
}

// shorter reports whether a line is on the shorter side, or a row of a square.
func (c matchChecker) shorter(line int) bool { return line < c.Rows == (c.Rows <= c.Columns) }

func (c matchChecker) pair(column []int) error {
	if len(column) != c.Rows {
		return fault(nil, "the matching has %d rows, not %d", len(column), c.Rows)
	}
	for i, j := range column {
		switch {
		case j == -1:
		case j < 0 || j >= c.Columns:
			return fault([]int{i}, "its column is %d, of %d", j, c.Columns)
		case c.mate[c.Rows+j] >= 0:
			return fault([]int{c.Rows + j}, "it is matched twice")
		default:
			c.mate[i], c.mate[c.Rows+j] = c.Rows+j, i
		}
	}
	return nil
}

// findCrowded rejects a matching that an alternating path would enlarge (Berge, 1957).
func (c matchChecker) findCrowded(ctx context.Context) error {
	var found []int
	for line, mate := range c.mate {
		if mate < 0 && c.shorter(line) {
			found, c.crowded[line] = append(found, line), true
		}
	}
	choices := c.choices()
	for at := 0; at < len(found); at++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, other := range choices(found[at]) {
			if c.mate[other] < 0 {
				return fault([]int{other}, "it is left over, but a larger matching uses it")
			} else if !c.crowded[other] {
				found, c.crowded[other], c.crowded[c.mate[other]] = append(found, c.mate[other]), true, true
			}
		}
	}
	return nil
}

// choices returns a function that lists the lines that one of the shorter side may be paired with.
func (c matchChecker) choices() func(line int) []int {
	if c.Dense == nil {
		lists := make([][]int, len(c.mate))
		for k, cost := range c.Cost {
			line, other := int(c.Row[k]), c.Rows+int(c.Column[k])
			if !c.shorter(line) {
				line, other = other, line
			}
			if finite(cost) {
				lists[line] = append(lists[line], other)
			}
		}
		return func(line int) []int { return lists[line] }
	}
	var list []int
	return func(line int) []int {
		list = list[:0]
		for k := range max(c.Rows, c.Columns) {
			if line < c.Rows && finite(c.Dense[line][k]) {
				list = append(list, c.Rows+k)
			} else if line >= c.Rows && finite(c.Dense[k][line-c.Rows]) {
				list = append(list, k)
			}
		}
		return list
	}
}

// checkSigns makes sure that no line's dual is above what leaving it unmatched would cost, if that can be done.
func (c matchChecker) checkSigns(dual []float64, maxCost *float64, sign float64) error {
	spare := maxCost != nil // whether a line of the longer side that is not crowded can be left over
	for line, mate := range c.mate {
		spare = spare || mate < 0 && !c.shorter(line)
	}
	for line, d := range dual {
		price := math.Inf(1)
		switch shorter := c.shorter(line); {
		case shorter && maxCost != nil:
			price = sign * *maxCost
		case shorter && c.crowded[line], !shorter && !c.crowded[line] && spare:
			price = 0
		}
		if d > price {
			return fault([]int{line}, "the potential oversteps the price of staying unmatched by %g", d-price)
		}
	}
	return nil
}

// total sums what each row pays for its pair, and then what is paid for the pairs that are missing.
func (c matchChecker) total(paid, dual []float64) (Totals, error) {
	var cost, bound exactSum
	size := 0.0
	for i, p := range paid {
		if i < c.Rows && c.mate[i] < 0 {
			continue
		} else if !finite(p) {
			return Totals{}, fault([]int{i, c.mate[i]}, "the pair is forbidden")
		}
		cost.add(p)
		size += math.Abs(p)
	}
	for _, d := range dual {
		bound.add(d)
	}
	return totalsOf(cost, bound, size)
}
