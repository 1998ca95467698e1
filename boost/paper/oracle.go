package paper

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/compute"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/internal/paper/linear"
	"github.com/tsgpu/tsgpu/network"
)

// oracle is a linear approximator P on the device. It answers the weights p with
// φ = Pᵀsign(P·residual), which is α times a feasible potential.
//
// The iterate is kept as y, the sum of the signs, with φ = Pᵀy left to the host:
// float32 potentials would lose the differences across light edges.
type oracle interface {
	edges() graphops.Space
	// answer returns W⁻¹Bᵀφ, −⟨d,φ⟩/guess, and the signs that go to each of the sums.
	answer(p *graphops.Program, weights graphops.Expr) (slope, linear graphops.Expr, signs []graphops.Expr)
	// sums returns y, in blocks.
	sums() []graphops.Variable
	// pose writes the trial's demand over its guess.
	pose(s *compute.Session, t trial)
	// slope returns W⁻¹BᵀPᵀy in float64.
	slope(y []float64) []float64
	// entries counts the matrix entries that a round reads.
	entries() int
}

// factor is a sparse matrix on the device, with its transpose.
type factor struct {
	forward, backward graphops.Matrix
	rows, columns     graphops.Space
	entries           int
}

func newFactor(name string, s *linear.Sparse, columns graphops.Space) factor {
	rows := graphops.NewSpace("rows of "+name, s.Images)
	backward := &ir.Matrix{
		Name: name + "ᵀ", Rows: ir.Of(columns), Cols: ir.Of(rows),
		CSR: ir.CSR{Start: s.Start, Column: s.Column, Value: narrow(s.Value, 1)},
	}
	forward := ir.As[graphops.Matrix](backward.Transposed(name))
	return factor{forward, ir.As[graphops.Matrix](backward), rows, columns, len(s.Column)}
}

// factored applies B, W⁻¹ and each factor of P in turn, as the paper does.
// Lengths are in units of the lightest weight.
type factored struct {
	operator              *linear.Operator
	incidence             graphops.Graph
	unit                  float64
	inverseWeight, demand graphops.Variable
	spread                []factor
	cost, sum             []graphops.Variable
}

func newFactored(operator *linear.Operator) *factored {
	from, to, weight := operator.Graph().Columns()
	incidence := ir.As[graphops.Graph](ir.NewIncidence(operator.Graph().Nodes(), from, to))
	o := &factored{operator: operator, incidence: incidence, unit: slices.Min(weight)}
	inverse := make([]float64, len(weight))
	for e, w := range weight {
		inverse[e] = o.unit / w
	}
	o.inverseWeight, o.demand = o.incidence.Edges().Fixed("W⁻¹", narrow(inverse, 1)),
		o.incidence.Nodes().Variable("demand")
	space := o.incidence.Nodes()
	for l, level := range operator.Levels {
		spread := newFactor(fmt.Sprint("S", l), level.Spread, space)
		space, o.spread = spread.rows, append(o.spread, spread)
		o.cost = append(o.cost, space.Fixed(fmt.Sprint("cost", l), narrow(level.Cost, o.unit)))
		o.sum = append(o.sum, space.Variable(fmt.Sprint("sum", l)))
	}
	return o
}

func (o *factored) answer(
	p *graphops.Program, weights graphops.Expr,
) (slope, linear graphops.Expr, signs []graphops.Expr) {
	flow := p.Mul(weights, p.Load(o.inverseWeight))
	residual := p.Sub(p.Load(o.demand), p.Divergence(o.incidence, flow))
	potential, signs := o.query(p, residual, 0)
	linear = p.Neg(p.Dot(p.Load(o.demand), potential))
	return p.Mul(p.Gradient(o.incidence, potential), p.Load(o.inverseWeight)), linear, signs
}

// query returns Pᵀsign(P·demand) and the signs, for the levels from one on.
func (o *factored) query(
	p *graphops.Program, demand graphops.Expr, level int,
) (potential graphops.Expr, signs []graphops.Expr) {
	held := p.Apply(o.spread[level].forward, demand)
	sign := p.Sign(held)
	if level == len(o.spread)-1 {
		potential = p.Mul(p.Load(o.cost[level]), sign)
	} else {
		potential, signs = o.query(p, held, level+1)
		potential = p.Add(potential, p.Mul(p.Load(o.cost[level]), sign))
	}
	return p.Apply(o.spread[level].backward, potential), slices.Insert(signs, 0, sign)
}

func (o *factored) edges() graphops.Space     { return o.incidence.Edges() }
func (o *factored) sums() []graphops.Variable { return o.sum }

func (o *factored) pose(s *compute.Session, t trial) {
	s.Write(o.demand, narrow(divergence(o.operator.Graph(), t.routing), t.guess/o.unit))
}

func (o *factored) slope(y []float64) []float64 {
	slope := make([]float64, o.incidence.Edges().Size())
	slopeOf(o.operator.Graph(), o.operator.TransposeTimes(y), slope)
	return slope
}

func (o *factored) entries() int {
	count := 4 * o.incidence.Edges().Size()
	for _, spread := range o.spread {
		count += 2 * spread.entries
	}
	return count
}

// folded multiplies PBW⁻¹ out beforehand. That takes more entries, but every number
// in a round is then of the order of α, whatever the range of the weights.
type folded struct {
	graph       *network.Graph
	matrix      *linear.Sparse
	product     factor
	demand, sum graphops.Variable // on P's rows
}

func newFolded(ctx context.Context, operator *linear.Operator) (*folded, error) {
	matrix, err := operator.Folded(ctx)
	if err != nil {
		return nil, err
	}
	product := newFactor("PBW⁻¹", matrix, graphops.NewSpace("edges", matrix.Len()))
	rows := product.rows
	return &folded{operator.Graph(), matrix, product, rows.Variable("demand"), rows.Variable("sum")}, nil
}

func (o *folded) answer(
	p *graphops.Program, weights graphops.Expr,
) (slope, linear graphops.Expr, signs []graphops.Expr) {
	sign := p.Sign(p.Sub(p.Load(o.demand), p.Apply(o.product.forward, weights)))
	linear = p.Neg(p.Dot(p.Load(o.demand), sign))
	return p.Apply(o.product.backward, sign), linear, []graphops.Expr{sign}
}

func (o *folded) edges() graphops.Space       { return o.product.columns }
func (o *folded) sums() []graphops.Variable   { return []graphops.Variable{o.sum} }
func (o *folded) slope(y []float64) []float64 { return o.matrix.TransposeTimes(y) }
func (o *folded) entries() int                { return 2 * len(o.matrix.Column) }

func (o *folded) pose(s *compute.Session, t trial) {
	s.Write(o.demand, narrow(o.matrix.Times(weighted(o.graph, t.routing)), t.guess))
}

// negligible is where narrow flushes to zero, so that products stay clear of slow subnormals.
const negligible = 1e-15

// narrow returns x/unit in float32.
func narrow(x []float64, unit float64) []float32 {
	narrowed := make([]float32, len(x))
	for i, value := range x {
		if value /= unit; math.Abs(value) > negligible {
			narrowed[i] = float32(value)
		}
	}
	return narrowed
}
