package solve

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/graph/balance"
	"github.com/tsgpu/tsgpu/internal/proof/certificate"
	"github.com/tsgpu/tsgpu/network"
)

// hub is a problem with one more node, the last, that makes and takes mass. It is joined at
// the penalty to the sources and sinks alone: a detour to any other node saves nothing.
type hub struct {
	graph     *network.Graph
	demand    []float64
	terminals []int32 // the far ends of the hub's edges, which come last
}

// solvePenalised lets any mass stay unmoved at the penalty. The hub does not show in the result.
func (s *Solver) solvePenalised(ctx context.Context, demand []float64, settings Settings) (*Result, error) {
	if _, err := settings.resolved(); err != nil {
		return nil, err
	}
	if err := s.check(demand, settings.Start); err != nil {
		return nil, err
	}
	penalty := settings.Penalty
	h, err := newHub(s.graph, demand, penalty)
	if err != nil {
		return nil, err
	}
	if settings.Penalty = 0; settings.Start != nil {
		settings.Start = h.extend(s.graph, settings.Start)
	}
	r, err := NewSolver(h.graph).Solve(ctx, h.demand, settings)
	if err != nil {
		return nil, err
	}
	r.Demand, r.Unmoved = demand, make([]float64, len(demand))
	for i, v := range h.terminals {
		r.Unmoved[v] = r.Flow[s.graph.Edges()+i]
	}
	solved := r.Potential
	r.Potential = nil
	for _, shift := range shifts(solved) {
		potential := limited(solved[:len(demand)], shift, penalty)
		certificate.Lower(s.graph, potential) // the shift may have rounded
		potential = limited(potential, 0, penalty)
		if value := certificate.Value(demand, potential); r.Potential == nil || value > r.LowerBound {
			r.Potential, r.LowerBound = potential, value
		}
	}
	if r.LowerBound < 0 {
		clear(r.Potential)
	}
	r.Flow, r.LowerBound = slices.Clip(r.Flow[:s.graph.Edges()]), min(max(r.LowerBound, 0), r.Cost)
	return r, nil
}

func newHub(g *network.Graph, demand []float64, penalty float64) (h hub, err error) {
	if h.demand, err = withHub(demand); err != nil {
		return h, err
	}
	for v, d := range demand {
		if d != 0 {
			h.terminals = append(h.terminals, int32(v))
		}
	}
	from, to, weight := g.Columns()
	h.graph, err = network.FromColumns(len(h.demand), slices.Concat(from, h.terminals),
		slices.Concat(to, slices.Repeat([]int32{int32(len(demand))}, len(h.terminals))),
		slices.Concat(weight, slices.Repeat([]float64{penalty}, len(h.terminals))))
	if err != nil {
		return h, fault.Input("%w", err)
	}
	return h, nil
}

// withHub returns the demand followed by the one value that balances it.
func withHub(demand []float64) ([]float64, error) {
	var total compensated.Sum
	for _, d := range demand {
		total.Add(-d)
	}
	return slices.Concat(demand, []float64{total.Value()}), balance.Finite(demand)
}

// extend sends to the hub what a point on g leaves unmoved.
func (h hub) extend(g *network.Graph, start *Point) *Point {
	from, to, _ := g.Columns()
	left := leftBy(from, to, start.Flow, h.demand)
	flow := slices.Grow(slices.Clip(start.Flow), len(h.terminals))
	for _, v := range h.terminals {
		flow = append(flow, left[v])
	}
	return &Point{Flow: flow, Potential: slices.Concat(start.Potential, []float64{0})}
}

// shifts returns the levels from which to try counting potentials whose last is the hub's. That one
// is right, but where the masses balance and the penalty is vast it only costs digits, and 0 proves more.
func shifts(potential []float64) []float64 { return []float64{potential[len(potential)-1], 0} }

// limited returns potentials less a shift, kept within ±penalty.
func limited(potential []float64, shift, penalty float64) []float64 {
	within := make([]float64, len(potential))
	for v, p := range potential {
		within[v] = min(max(p-shift, -penalty), penalty)
	}
	return within
}

// leftBy returns what a flow leaves of a demand.
func leftBy(from, to []int32, flow, demand []float64) []float64 {
	left := slices.Clone(demand)
	for e, f := range flow {
		left[from[e]] -= f
		left[to[e]] += f
	}
	return left
}

// CheckPenalty returns an ErrInput unless the penalty is 0, for none, or can be used.
func CheckPenalty(penalty float64, normalize bool) error {
	switch {
	case !(penalty >= 0 && penalty <= math.MaxFloat64):
		return fault.Input("the penalty is %g; it must be finite and positive", penalty)
	case penalty > 0 && normalize:
		return fault.Input("a penalty keeps the masses as they are, and normalizing scales them; choose one")
	}
	return nil
}
