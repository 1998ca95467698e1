package simplex

import (
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/graph/convex"
)

// pricedEdge holds what pricing reads: the flow is optimal while the fall of the potential from → to lies
// between below and above.
type pricedEdge struct {
	from, to     int32
	below, above float64
}

// bounded is the method for edges with limits. A node's up and down are what more can be sent to its parent
// and from it before the flow meets a kink. up is positive, so the tree is strongly feasible in Cunningham's
// sense, and degenerate pivots cannot cycle. A parentEdge of none is an artificial one.
type bounded struct {
	tree
	*convex.Problem
	edges []pricedEdge
	down  []float64
	// flow is that of the edges outside the tree. On the others its sign names the piece of the price,
	// as does the sign of a 0.
	flow []float64

	// An artificial edge to the root holds a node's potential at its anchor, and one from the root that
	// much less the penalty.
	anchor                   []float64 // in the caller's numbering
	penalty, greatestPenalty float64

	whole         bool    // whether the potentials are whole numbers, and so exact
	mass          float64 // of the demand and the first artificial flows
	dust, clamped float64 // the flow that is put down to rounding, and what computeFlows lost at limits
}

// flowRounding is the share of a flow that its last digits stand for.
const flowRounding = 0x1p-51

func newBounded(p *convex.Problem, start convex.Point, budget int64) *bounded {
	n, m := len(p.Demand), len(p.Price)
	s := &bounded{Problem: p, edges: pages.Make[pricedEdge](m), flow: pages.Make[float64](m)}
	s.allocate(n + 1)
	s.down, s.anchor, s.budget = pages.Make[float64](n+1), pages.Make[float64](n), budget
	for e, f := range start.Flow {
		if !math.IsInf(f, 0) {
			s.flow[e] = p.Price[e].Clamp(f)
		}
	}
	s.setAnchors(start.Potential)
	return s
}

// renumber moves each node v to number[v], its place in a preorder, and computes the potentials anew.
func (s *bounded) renumber(number []int32) {
	for e := range s.edges {
		edge := &s.edges[e]
		edge.from, edge.to = number[edge.from], number[edge.to]
	}
	for v, i := range number {
		s.potential[i] = s.down[v]
	}
	s.down, s.potential = s.potential, s.down
	s.move(number)
	s.computePotentials()
}

// piece returns the piece of the price that the edge above v is on.
func (s *bounded) piece(v int32) (low, high, slope float64) {
	e := s.parentEdge[v]
	return s.Price[e].Piece(!math.Signbit(s.flow[e]))
}

// rise returns how far the potential of v lies above its parent's.
func (s *bounded) rise(v int32) float64 {
	e := s.parentEdge[v]
	if e == none {
		if math.IsInf(s.nodes[v].up, 1) {
			return s.anchor[s.name[v]]
		}
		return s.anchor[s.name[v]] - s.penalty
	}
	_, _, slope := s.piece(v)
	if s.edges[e].from != v {
		return -slope
	}
	return slope
}

// computePotentials sums the slopes down from the root in twice the precision.
func (s *bounded) computePotentials() {
	s.spareSums[0], s.potential[0], s.reach = compensated.Sum{}, 0, 0
	for v := s.next[0]; v != 0; v = s.next[v] {
		sum := s.spareSums[s.nodes[v].parent]
		sum.Add(s.rise(v))
		s.spareSums[v], s.potential[v] = sum, sum.Value()
		if size := math.Abs(s.potential[v]); size > s.reach {
			s.reach = size
		}
	}
}

// computeFlows sums the excess of each subtree in twice the precision, and so finds the flows on the
// tree. It reports whether they keep their limits, but for rounding.
func (s *bounded) computeFlows() bool {
	clear(s.spareSums)
	gross := 0.0
	for e, f := range s.flow {
		if edge := &s.edges[e]; f != 0 && !edge.inTree() {
			s.spareSums[edge.from].Add(-f)
			s.spareSums[edge.to].Add(f)
			gross += 2 * math.Abs(f)
		}
	}
	s.clamped = 0
	for v := s.previous[0]; v != 0; v = s.previous[v] {
		s.spareSums[v].Add(s.Demand[s.name[v]])
		s.spareSums[s.nodes[v].parent].AddSum(s.spareSums[v])
		gross += math.Abs(s.Demand[s.name[v]])
		s.clamped = max(s.clamped, s.carry(v, s.spareSums[v].Value()))
	}
	s.setDust(gross)
	return s.clamped <= s.dust
}

// carry sets the flow from v to its parent, as far as the edge's piece allows, and returns what it does not.
func (s *bounded) carry(v int32, up float64) (lost float64) {
	at, e := &s.nodes[v], s.parentEdge[v]
	if e == none {
		if math.IsInf(at.up, 1) {
			s.down[v] = max(up, 0)
			return s.down[v] - up
		}
		at.up = max(-up, math.SmallestNonzeroFloat64)
		return max(up, 0)
	}
	low, high, _ := s.piece(v)
	forward := s.edges[e].from == v
	if !forward {
		up = -up
	}
	f := min(max(up, low), high)
	s.flow[e] = math.Copysign(f, s.flow[e])
	if at.up, s.down[v] = high-f, f-low; !forward {
		at.up, s.down[v] = s.down[v], at.up
	}
	at.up = max(at.up, math.SmallestNonzeroFloat64)
	return math.Abs(up - f)
}

// setDust is given the sum of all the numbers that flows are made from.
func (s *bounded) setDust(gross float64) {
	const exact = 0x1p53
	if s.dust = 2*flowRounding*gross + s.Rounding; s.dust >= 0.5 && gross < exact && s.wholeFlows() {
		s.dust = 0.5
	}
}

func (s *bounded) wholeFlows() bool {
	broken := func(x float64) bool { return x != math.Trunc(x) }
	return !slices.ContainsFunc(s.Demand, broken) &&
		!slices.ContainsFunc(s.Price, func(p convex.Price) bool { return broken(p.Low) || broken(p.High) })
}

// An edge of the tree has a NaN for below, which no comparison finds violated.
func (e *pricedEdge) inTree() bool { return math.IsNaN(e.below) }

func (e *pricedEdge) enterTree() { e.below, e.above = math.NaN(), math.Inf(1) }

// rest puts an edge outside the tree, with a flow.
func (s *bounded) rest(e int32, flow float64) {
	s.flow[e] = flow
	s.edges[e].below, s.edges[e].above = s.Price[e].Slopes(flow)
}
