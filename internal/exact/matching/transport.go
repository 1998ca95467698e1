package matching

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/viterin/vek"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/exact/simplex"
	"github.com/tsgpu/tsgpu/internal/proof/gap"
)

// Shipment is an amount that a row sends to a column, and the cost of a unit.
type Shipment struct {
	Row, Column  int
	Amount, Cost float64
}

// Plan has fewer shipments than there are rows and columns, sorted by row and column.
type Plan struct {
	Shipments []Shipment
	Proof
}

// Transport returns the cheapest plan on a matrix, or the best so far if l.Search ends first. The masses must be
// finite, not negative, and equal in total up to rounding. Errors are as from Match.
func Transport(l Limits, c *Costs, supply, demand []float64) (*Plan, error) {
	odd := make([]oddity, c.Rows)
	if err := l.eachBlock(l.Setup, c.Rows, c.Columns, func(begin, end int) {
		for i := begin; i < end; i++ {
			odd[i] = oddityOf(c.Dense[i])
		}
	}); err != nil {
		return nil, err
	}
	turn := view{rows: withMass(supply), columns: withMass(demand), factor: 1}
	switch slices.Max(odd) {
	case invalid:
		return nil, c.CheckValues(false)
	case huge:
		turn.factor = hugeScale
	}
	whole, err := l.copyOf(l.Setup, c, view{factor: turn.factor})
	if err != nil {
		return nil, err
	}
	var best *Plan
	for _, careful := range []bool{false, true} {
		p, err := l.planOnce(whole, supply, demand, turn, careful)
		if err != nil && best == nil {
			return nil, err
		} else if err == nil && (best == nil || p.Gap < best.Gap) {
			best = p
		}
		if best.Gap <= trustedGap || l.Search.Err() != nil {
			break
		}
	}
	return best, nil
}

// trustedGap is the largest that is put down to the problem itself. A wider one may come from first duals
// that were far larger than the optimum, so the solve is repeated from the smallest.
const trustedGap = gap.Optimal / 16

// withMass lists the lines whose mass is not 0, or returns nil if that is all.
func withMass(mass []float64) []int32 {
	if !slices.Contains(mass, 0) {
		return nil
	}
	return slices.DeleteFunc(orAll(nil, len(mass)), func(i int32) bool { return mass[i] == 0 })
}

func pick(values []float64, lines []int32) []float64 {
	return pickInto(make([]float64, len(lines)), values, lines)
}

// planOnce solves for the lines that have mass, and proves the plan on the whole of c, which turn.factor has scaled.
func (l Limits) planOnce(c *Costs, supply, demand []float64, turn view, careful bool) (*Plan, error) {
	rows, columns := orAll(turn.rows, c.Rows), orAll(turn.columns, c.Columns)
	p, u, v := &Plan{}, filled(c.Rows, inf), make([]float64, c.Columns)
	var stages []string
	if len(rows) > 0 {
		part := view{rows: turn.rows, columns: turn.columns, transposed: len(rows) < len(columns)}
		costs, err := l.copyOf(l.Setup, c, part)
		if err != nil {
			return nil, err
		}
		t := &transport{costs, pick(supply, rows), pick(demand, columns), inf, inf}
		if part.transposed {
			t.supply, t.demand = t.demand, t.supply
		}
		solved, err := l.solveTransport(t, careful)
		if errors.Is(err, errInfeasible) {
			return nil, fault.Input("every plan uses a forbidden (infinite) pair")
		}
		if p.Shipments = solved.shipments(err != nil); p.Shipments == nil {
			return nil, cmp.Or(l.Search.Err(), fault.Input("no plan without a forbidden (infinite) pair was found"))
		}
		rowDuals, duals := solved.u, solved.v
		if part.transposed {
			rowDuals, duals = duals, rowDuals
		}
		for at, s := range p.Shipments {
			if part.transposed {
				s.Row, s.Column = s.Column, s.Row
			}
			p.Shipments[at] = Shipment{int(rows[s.Row]), int(columns[s.Column]), s.Amount, s.Cost}
		}
		if turn.columns != nil {
			v = columnDuals(c, rows, rowDuals)
		}
		for at, j := range columns {
			v[j] = duals[at]
		}
		stages = []string{bySimplex}
	}
	value := l.provePlan(c, p.Shipments, supply, demand, u, v)
	if value.gap() > trustedGap { // the rows' minima alone are exact where nothing has to move
		plainU, plainV := filled(c.Rows, inf), make([]float64, c.Columns)
		if plain := l.provePlan(c, p.Shipments, supply, demand, plainU, plainV); plain.bound > value.bound {
			value, u, v = plain, plainU, plainV
		}
	}
	p.tidy(turn.factor)
	var err error
	p.Proof, err = newProof(value, u, v, turn.factor, stages)
	return p, err
}

// provePlan fills in u to suit v, and values both.
func (l Limits) provePlan(c *Costs, shipments []Shipment, supply, demand, u, v []float64) (value valuation) {
	zeroIfFree := func(duals []float64) {
		for at, dual := range duals {
			if dual == inf {
				duals[at] = 0
			}
		}
	}
	zeroIfFree(v)
	for _, s := range shipments {
		value.pay(s.Amount, s.Cost)
		u[s.Row] = s.Cost - v[s.Column]
	}
	l.lowerRowDuals(c, u, v)
	zeroIfFree(u)
	value.bound = dualValue(slices.Concat(supply, demand), slices.Concat(u, v))
	return value
}

// tidy sorts the shipments, joins those of one pair, and divides their costs by the factor.
func (p *Plan) tidy(factor float64) {
	order := func(a, b Shipment) int {
		if a.Row != b.Row {
			return a.Row - b.Row
		}
		return a.Column - b.Column
	}
	slices.SortFunc(p.Shipments, order)
	joined := p.Shipments[:0]
	for _, s := range p.Shipments {
		if last := len(joined) - 1; last >= 0 && order(joined[last], s) == 0 {
			joined[last].Amount += s.Amount
		} else {
			s.Cost /= factor
			joined = append(joined, s)
		}
	}
	p.Shipments = joined
}

// solveTransport returns a core that has a flow and duals, even with an error.
func (l Limits) solveTransport(t *transport, careful bool) (*core, error) {
	c := l.newCore(t)
	if careful {
		finest, _ := t.magnitudes()
		c.reach = powerOfTwo(finest)
	} else if t.Rows > manyRows*t.Columns {
		if sampled, err := l.solveSample(t); err == nil {
			c.v = sampled.v
		}
	}
	return c, c.solve()
}

// solveSample solves for some of the rows, with the mass of all. With many rows to a column, a pivot that moves
// a column moves them all, so it pays to start from duals that leave few such pivots.
func (l Limits) solveSample(t *transport) (*core, error) {
	var rows []int32
	var supply []float64
	for first := 0; first < t.Rows; first += sampledRows {
		masses := t.supply[first:min(t.Rows, first+sampledRows)]
		rows, supply = append(rows, int32(first+below(scramble(first), len(masses)))), append(supply, vek.Sum(masses))
	}
	costs, err := l.copyOf(l.Search, t.Costs, view{rows: rows})
	if err != nil {
		return nil, err
	}
	return l.solveTransport(&transport{costs, supply, t.demand, t.rowCap, t.columnCap}, false)
}

// noticeable is the share of a line's own mass that it may not leave at the hub, though that be dust to the total.
const noticeable = 0x1p-20

// shipments returns the flow as a plan that meets every mass, or nil if that would take a forbidden pair.
func (c *core) shipments(unfinished bool) (plan []Shipment) {
	supply, demand := slices.Clone(c.supply), slices.Clone(c.demand)
	ship := func(i, j int, amount float64) {
		plan = append(plan, Shipment{i, j, amount, c.Dense[i][j]})
		supply[i], demand[j] = supply[i]-amount, demand[j]-amount
	}
	for arc := range c.simplex.Flows() {
		if arc.From != simplex.Hub && arc.To != simplex.Hub {
			ship(int(arc.From), int(arc.To)-c.Rows, arc.Flow)
		}
	}
	if unfinished {
		northWest(slices.Clone(supply), slices.Clone(demand), ship)
	}
	for i, left := range supply {
		if left > noticeable*c.supply[i] {
			ship(i, leastAt(c.Columns, func(j int) float64 { return c.Dense[i][j] - c.v[j] }), left)
		}
	}
	for j, left := range demand {
		if left > noticeable*c.demand[j] {
			ship(leastAt(c.Rows, func(i int) float64 { return c.Dense[i][j] - c.u[i] }), j, left)
		}
	}
	if slices.ContainsFunc(plan, func(s Shipment) bool { return s.Cost == inf }) {
		return nil
	}
	return plan
}

// northWest uses up the masses in their order, by the north-west corner rule.
func northWest(supply, demand []float64, ship func(i, j int, amount float64)) {
	for i, j := 0, 0; i < len(supply) && j < len(demand); {
		switch amount := min(supply[i], demand[j]); {
		case supply[i] <= 0:
			i++
		case demand[j] <= 0:
			j++
		default:
			ship(i, j, amount)
			supply[i], demand[j] = supply[i]-amount, demand[j]-amount
		}
	}
}

func leastAt(n int, value func(int) float64) (at int) {
	least := inf
	for k := range n {
		if x := value(k); x < least {
			least, at = x, k
		}
	}
	return at
}

// matchBySimplex solves an assignment as a transport of unit masses, or returns nil if it proves no optimum.
func (l Limits) matchBySimplex(a *augmenter) *solution {
	square := a.Rows == a.Columns && a.unmatched == inf
	costs, err := l.copyOf(l.Search, a.Costs, view{transposed: !square})
	if err != nil {
		return nil
	}
	t := &transport{costs, filled(costs.Rows, 1.0), filled(costs.Columns, 1.0), 0, a.unmatched}
	if square {
		t.rowCap = inf
	}
	c, err := l.solveTransport(t, false)
	if err != nil {
		return nil
	}
	s, top := &solution{held: filled(a.Rows, entry{a.unmatched, none}), v: c.u}, 0.0
	if square {
		s.v, top = c.v, slices.Max(c.v)
	}
	for j, v := range s.v {
		s.v[j] = math.Min(v-top, 0)
	}
	for arc := range c.simplex.Flows() {
		if i, j := arc.From, arc.To-int32(t.Rows); arc.From != simplex.Hub && arc.To != simplex.Hub {
			if !square {
				i, j = j, i
			}
			s.held[i] = entry{arc.Cost, j}
		}
	}
	s.findRowDuals(l, a)
	if value := s.value(); !(value.gap() <= gap.Optimal/16) {
		return nil
	}
	return s
}

// columnDuals returns each column's least cost − u over some rows, rounded down.
func columnDuals(c *Costs, rows []int32, u []float64) []float64 {
	v := filled(c.Columns, inf)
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
