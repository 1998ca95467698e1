// Package linear holds a linear cost approximator P as a chain of sparse factors,
// and turns it into the dual-only approximator φ = Pᵀsign(Pd)/α.
package linear

import (
	"context"
	"fmt"
	"math"

	"github.com/tsgpu/tsgpu/network"
)

// Level is one block of P's rows: diag(Cost)·Spread·(the earlier levels' Spreads).
// Spread takes the previous level's points, at first the nodes, to this one's.
type Level struct {
	Spread *Sparse
	Cost   []float64 // not negative
}

// Operator is P on one graph. It never changes, so goroutines may share it.
type Operator struct {
	Levels []Level
	// Routed says that ‖Pd‖₁ is by construction at least the cost of a flow that routes d.
	Routed bool

	graph *network.Graph
	alpha float64
}

// New computes α, the largest ℓ1 norm of a column of PBW⁻¹. It needs a level or more.
func New(ctx context.Context, g *network.Graph, levels []Level, routed bool) (*Operator, error) {
	p := &Operator{Levels: levels, Routed: routed, graph: g}
	norm := 0.0
	err := p.edgeColumns(ctx,
		func(_ int32, value float64) { norm += math.Abs(value) },
		func() { p.alpha, norm = max(p.alpha, norm), 0 })
	if err != nil {
		return nil, err
	}
	if !(p.alpha <= math.MaxFloat64) {
		return nil, fmt.Errorf("%w: the approximator's α overflows on these weights", network.ErrInvalid)
	}
	if routed || g.Edges() == 0 {
		p.alpha = max(p.alpha, 1)
	}
	return p, nil
}

// Alpha returns α.
func (p *Operator) Alpha() float64 { return p.alpha }

// Graph returns the graph that α holds for.
func (p *Operator) Graph() *network.Graph { return p.graph }

// Query sets potential to Pᵀsign(P·demand)/α.
func (p *Operator) Query(demand, potential []float64) error {
	if n := p.graph.Nodes(); len(demand) != n || len(potential) != n {
		return fmt.Errorf("the demand has %d values and the potential %d, for %d nodes", len(demand), len(potential), n)
	}
	signs := make([]float64, 0, p.Rows())
	for _, level := range p.Levels {
		demand = level.Spread.Times(demand)
		for _, amount := range demand {
			if amount != 0 {
				amount = math.Copysign(1/p.alpha, amount)
			}
			signs = append(signs, amount)
		}
	}
	copy(potential, p.TransposeTimes(signs))
	return nil
}

// Rows returns the number of P's rows. They are numbered level by level.
func (p *Operator) Rows() (rows int) {
	for _, level := range p.Levels {
		rows += len(level.Cost)
	}
	return rows
}

// TransposeTimes returns Pᵀy.
func (p *Operator) TransposeTimes(y []float64) []float64 {
	sum := make([]float64, len(p.Levels[len(p.Levels)-1].Cost))
	for l := len(p.Levels) - 1; l >= 0; l-- {
		first := len(y) - len(sum)
		for i, cost := range p.Levels[l].Cost {
			sum[i] += cost * y[first+i]
		}
		sum, y = p.Levels[l].Spread.TransposeTimes(sum), y[:first]
	}
	return sum
}
