package approx

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/paper/linear"
	"github.com/tsgpu/tsgpu/network"
)

// Entry is an element of a sparse matrix that has a column for each node.
type Entry struct {
	Row, Node int
	Value     float64
}

// Linear turns a linear cost approximator P into the dual-only approximator
// φ = Pᵀsign(Pd)/α. It computes α, the largest ℓ1 norm of a column of PBW⁻¹, so φ is
// feasible for any P. Entries at the same place add up. The booster runs the result
// on the device.
//
// The caller promises that OPT(d) ≤ ‖Pd‖₁ for every demand. Linear, or else the
// booster, returns ErrGuarantee on meeting a demand that disproves it.
func Linear(ctx context.Context, g *network.Graph, p []Entry) (Approximator, error) {
	if err := check(g); err != nil {
		return nil, err
	}
	for i, e := range p {
		if e.Row < 0 || e.Node < 0 || e.Node >= g.Nodes() || math.IsNaN(e.Value) || math.IsInf(e.Value, 0) {
			return nil, fmt.Errorf("entry %d of P is %+v; it needs a row ≥ 0, one of %d nodes and a finite value", i,
				e, g.Nodes())
		}
	}
	a, err := fromLevels(ctx, g, []linear.Level{levelOf(g.Nodes(), p)}, false)
	if err == nil && a.Alpha() < 1-1e-12 {
		return nil, fmt.Errorf("%w: ‖Pd‖₁ is at most %g of the optimum; scale P up", ErrGuarantee, a.Alpha())
	}
	return a, err
}

// levelOf drops the empty rows, and moves each row's scale into its cost.
func levelOf(nodes int, p []Entry) linear.Level {
	p = slices.DeleteFunc(slices.Clone(p), func(e Entry) bool { return e.Value == 0 })
	slices.SortStableFunc(p, func(a, b Entry) int { return cmp.Compare(a.Node, b.Node) })
	var rows numbering[int]
	var cost []float64
	for _, e := range p {
		row, isNew := rows.of(e.Row)
		if isNew {
			cost = append(cost, 0)
		}
		_, exponent := math.Frexp(e.Value)
		cost[row] = max(cost[row], math.Ldexp(0.5, exponent))
	}
	spread := &linear.Sparse{Images: len(cost)}
	for v := range nodes {
		for ; len(p) > 0 && p[0].Node == v; p = p[1:] {
			row, _ := rows.of(p[0].Row)
			spread.Add(row, p[0].Value/cost[row])
		}
		spread.EndRow()
	}
	return linear.Level{Spread: spread, Cost: cost}
}

func fromLevels(ctx context.Context, g *network.Graph, levels []linear.Level, routed bool) (Approximator, error) {
	p, err := linear.New(ctx, g, levels, routed)
	if err != nil {
		return nil, err
	}
	return p, nil
}

// numbering numbers keys from 0 as they are first seen. The zero value has seen none.
type numbering[K comparable] map[K]int32

func (n *numbering[K]) of(key K) (number int32, isNew bool) {
	if *n == nil {
		*n = numbering[K]{}
	}
	number, seen := (*n)[key]
	if !seen {
		number = int32(len(*n))
		(*n)[key] = number
	}
	return number, !seen
}
