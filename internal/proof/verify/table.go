package verify

import (
	"context"
	"math"
)

// Table is a matrix of costs, or a list of them. A cost that is not finite forbids its pair.
// A Fault's nodes number the rows, and then the columns.
type Table struct {
	Rows, Columns int
	Dense         [][]float64
	Row, Column   []int32
	Cost          []float64
}

// Totals are the cost of an answer, a bound on any other's, and the cost with every term made positive.
type Totals struct{ Cost, LowerBound, Size float64 }

// eachPair visits the allowed pairs as nodes, until there is an error.
func (t Table) eachPair(ctx context.Context, visit func(row, column int, cost float64) error) error {
	step := 0
	one := func(i, j int, cost float64) error {
		step++
		if err := poll(ctx, step); err != nil || !finite(cost) {
			return err
		}
		return visit(i, t.Rows+j, cost)
	}
	for i, row := range t.Dense {
		for j, cost := range row {
			if err := one(i, j, cost); err != nil {
				return err
			}
		}
	}
	for k, cost := range t.Cost {
		if err := one(int(t.Row[k]), int(t.Column[k]), cost); err != nil {
			return err
		}
	}
	return nil
}

// duals turns potentials into numbers that, for a row and a column, add up to at most sign times their cost.
func (t Table) duals(potential []float64, sign float64) ([]float64, error) {
	if len(potential) != t.Rows+t.Columns {
		return nil, fault(nil, "there are %d potentials for %d rows and %d columns", len(potential), t.Rows, t.Columns)
	}
	dual := make([]float64, len(potential))
	for node, p := range potential {
		if dual[node] = sign * p; node >= t.Rows {
			dual[node] = -sign * p
		}
		if !finite(p) {
			return nil, fault([]int{node}, "the potential is %g", p)
		}
	}
	return dual, nil
}

// dualSlack is the share of two duals' size by which they may overstep their cost.
const dualSlack = 0x1p-50

// fit lowers a row's dual until it and a column's add up to no more than the cost in exact arithmetic,
// unless that takes more than rounding explains.
func fit(dual []float64, row, column int, cost float64) error {
	room, remainder := split(cost, -dual[column])
	if remainder < 0 && finite(room) {
		room = math.Nextafter(room, math.Inf(-1))
	}
	if excess := dual[row] - room; excess > dualSlack*math.Abs(dual[row])+dualSlack*math.Abs(dual[column]) {
		return fault([]int{row, column}, "the potentials overstep the cost by %g", excess)
	} else if excess > 0 {
		dual[row] = room
	}
	return nil
}

func totalsOf(cost, bound exactSum, size float64) (Totals, error) {
	t := Totals{cost.value(), bound.value(), size}
	if !finite(t.Cost) || !finite(t.LowerBound) {
		return t, fault(nil, "the bounds overflow float64")
	}
	t.LowerBound = min(t.LowerBound, t.Cost)
	return t, nil
}

// Shipment is an amount that a row sends to a column.
type Shipment struct {
	Row, Column int
	Amount      float64
}

// planSlack is the share of the total mass by which a plan may miss the masses.
const planSlack = 1e-12

// CheckPlan returns true bounds for a transport problem on a matrix. Its error is a *Fault or the context's.
func CheckPlan(
	ctx context.Context, t Table, supply, demand []float64, plan []Shipment, potential []float64,
) (Totals, error) {
	dual, err := t.duals(potential, 1)
	if err != nil {
		return Totals{}, err
	}
	var cost, bound exactSum
	moved, size := make([]exactSum, len(dual)), 0.0
	for _, s := range plan {
		if s.Row < 0 || s.Row >= t.Rows || s.Column < 0 || s.Column >= t.Columns {
			return Totals{}, fault(nil, "a shipment from %d to %d is outside the matrix", s.Row, s.Column)
		}
		unit, ends := t.Dense[s.Row][s.Column], []int{s.Row, t.Rows + s.Column}
		switch {
		case s.Amount == 0:
			continue
		case !finite(s.Amount) || s.Amount < 0:
			return Totals{}, fault(ends, "the amount is %g", s.Amount)
		case !finite(unit):
			return Totals{}, fault(ends, "the pair is forbidden")
		}
		cost.addProduct(s.Amount, unit)
		size += s.Amount * math.Abs(unit)
		moved[ends[0]].add(s.Amount)
		moved[ends[1]].add(s.Amount)
	}
	mass := append(supply[:len(supply):len(supply)], demand...)
	if err := checkMoved(mass, moved); err != nil {
		return Totals{}, err
	}
	if err := t.eachPair(ctx, func(i, j int, cost float64) error { return fit(dual, i, j, cost) }); err != nil {
		return Totals{}, err
	}
	for node, m := range mass {
		bound.addProduct(m, dual[node])
	}
	return totalsOf(cost, bound, size)
}

func checkMoved(mass []float64, moved []exactSum) error {
	var allowed, missed, most float64
	worst := 0
	for node, m := range mass {
		miss := math.Abs(moved[node].value() - m)
		if allowed, missed = allowed+planSlack/2*m, missed+miss; !(miss <= most) {
			worst, most = node, miss
		}
	}
	if !(missed <= allowed) {
		return fault([]int{worst}, "the plan moves %g of a mass of %g", moved[worst].value(), mass[worst])
	}
	return nil
}
