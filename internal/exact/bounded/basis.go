package bounded

import (
	"math"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/graph/convex"
)

// none stands for no node and no edge. As a parent's edge it is an artificial one.
const none = -1

// edge holds what pricing reads: the flow is optimal while the fall of the potential from → to lies
// between below and above.
type edge struct {
	from, to     int32
	below, above float64
}

// node holds what a walk around a cycle reads.
type node struct {
	parent int32
	size   int32 // of the subtree
	// up and down are what more can be sent to the parent and from it before the flow meets a kink. up is
	// positive, so the tree is strongly feasible in Cunningham's sense, and degenerate pivots cannot cycle.
	up, down float64
}

// solver is a spanning tree with its flows and potentials. Its root is node 0, and its nodes are
// renumbered in preorder from time to time, so that a subtree lies mostly in one stretch of memory.
type solver struct {
	*convex.Problem
	edges []edge
	// flow is that of the edges outside the tree. On the others its sign names the piece of the price,
	// as does the sign of a 0.
	flow []float64
	free []int32 // the edges that began outside the tree and between kinks

	nodes      []node
	parentEdge []int32
	name       []int32 // the caller's number of each node
	potential  []float64
	// The preorder is a circular list, and last is the end of each subtree in it.
	next, previous, last []int32

	// An artificial edge to the root holds a node's potential at its anchor, and one from the root that
	// much less the penalty.
	anchor                   []float64 // in the caller's numbering
	penalty, greatestPenalty float64

	spareNodes []node
	sums       []compensated.Sum

	pricing
	whole                bool    // whether the potentials are whole numbers, and so exact
	mass                 float64 // of the demand and the first artificial flows
	dust, clamped        float64 // the flow that is put down to rounding, and what computeFlows lost at limits
	reach                float64 // the largest potential since they were last computed
	pivots, work, budget int64
}

// rounding is the share of the flows that their last digits stand for.
const rounding = 0x1p-51

func newSolver(p *convex.Problem, start convex.Point) *solver {
	n, m := len(p.Demand)+1, len(p.Price)
	s := &solver{Problem: p, edges: pages.Make[edge](m), flow: pages.Make[float64](m)}
	s.potential, s.anchor = pages.Make[float64](n), pages.Make[float64](n-1)
	s.nodes, s.spareNodes, s.sums = pages.Make[node](n), pages.Make[node](n), pages.Make[compensated.Sum](n)
	indices := pages.Make[int32](5 * n)
	for i, slice := range []*[]int32{&s.parentEdge, &s.name, &s.next, &s.previous, &s.last} {
		*slice = indices[i*n:][:n:n]
	}
	for e, f := range start.Flow {
		if !math.IsInf(f, 0) {
			s.flow[e] = p.Price[e].Clamp(f)
		}
	}
	s.setAnchors(start.Potential)
	s.buildBasis(start.Flow != nil)
	return s
}

// renumber makes the numbering follow the preorder.
func (s *solver) renumber() {
	number := s.previous
	for i, v := int32(0), int32(0); int(i) < len(number); i, v = i+1, s.next[v] {
		number[v] = i
	}
	s.permute(number)
}

// permute moves each node v to number[v], which must be a preorder and may be s.previous.
func (s *solver) permute(number []int32) {
	for e := range s.edges {
		edge := &s.edges[e]
		edge.from, edge.to = number[edge.from], number[edge.to]
	}
	nodes, parentEdge, name := s.spareNodes, s.next, s.last
	for v, i := range number {
		at := s.nodes[v]
		if at.parent != none {
			at.parent = number[at.parent]
		}
		nodes[i], parentEdge[i], name[i] = at, s.parentEdge[v], s.name[v]
	}
	s.nodes, s.spareNodes = nodes, s.nodes
	s.parentEdge, s.next = parentEdge, s.parentEdge
	s.name, s.last = name, s.name
	for v := range int32(len(nodes)) {
		s.next[v], s.previous[v], s.last[v] = v+1, v-1, v+nodes[v].size-1
	}
	s.link(int32(len(nodes)-1), 0)
	s.computePotentials()
}

func (s *solver) link(a, b int32) { s.next[a], s.previous[b] = b, a }

// piece returns the piece of the price that the edge above v is on.
func (s *solver) piece(v int32) (low, high, slope float64) {
	e := s.parentEdge[v]
	return s.Price[e].Piece(!math.Signbit(s.flow[e]))
}

// rise returns how far the potential of v lies above its parent's.
func (s *solver) rise(v int32) float64 {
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
func (s *solver) computePotentials() {
	s.sums[0], s.potential[0], s.reach = compensated.Sum{}, 0, 0
	for v := s.next[0]; v != 0; v = s.next[v] {
		sum := s.sums[s.nodes[v].parent]
		sum.Add(s.rise(v))
		s.sums[v], s.potential[v] = sum, sum.Value()
		if size := math.Abs(s.potential[v]); size > s.reach {
			s.reach = size
		}
	}
}

// computeFlows sums the excess of each subtree in twice the precision, and so finds the flows on the
// tree. It reports whether they keep their limits, but for rounding.
func (s *solver) computeFlows() bool {
	clear(s.sums)
	gross := 0.0
	for e, f := range s.flow {
		if edge := &s.edges[e]; f != 0 && !edge.inTree() {
			s.sums[edge.from].Add(-f)
			s.sums[edge.to].Add(f)
			gross += 2 * math.Abs(f)
		}
	}
	s.clamped = 0
	for v := s.previous[0]; v != 0; v = s.previous[v] {
		s.sums[v].Add(s.Demand[s.name[v]])
		s.sums[s.nodes[v].parent].AddSum(s.sums[v])
		gross += math.Abs(s.Demand[s.name[v]])
		s.clamped = max(s.clamped, s.carry(v, s.sums[v].Value()))
	}
	s.setDust(gross)
	return s.clamped <= s.dust
}

// carry sets the flow from v to its parent, as far as the edge's piece allows, and returns what it does not.
func (s *solver) carry(v int32, up float64) (lost float64) {
	at, e := &s.nodes[v], s.parentEdge[v]
	if e == none {
		if math.IsInf(at.up, 1) {
			at.down = max(up, 0)
			return at.down - up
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
	if at.up, at.down = high-f, f-low; !forward {
		at.up, at.down = at.down, at.up
	}
	at.up = max(at.up, math.SmallestNonzeroFloat64)
	return math.Abs(up - f)
}

// setDust is given the sum of all the numbers that flows are made from.
func (s *solver) setDust(gross float64) {
	const exact = 0x1p53
	if s.dust = 2*rounding*gross + s.Rounding; s.dust >= 0.5 && gross < exact && s.wholeFlows() {
		s.dust = 0.5
	}
}

func (s *solver) wholeFlows() bool {
	for _, d := range s.Demand {
		if d != math.Trunc(d) {
			return false
		}
	}
	for _, p := range s.Price {
		if p.Low != math.Trunc(p.Low) || p.High != math.Trunc(p.High) {
			return false
		}
	}
	return true
}

// An edge of the tree has a NaN for below, which no comparison finds violated.
func (e *edge) inTree() bool { return math.IsNaN(e.below) }

func (e *edge) enterTree() { e.below, e.above = math.NaN(), math.Inf(1) }

// rest puts an edge outside the tree, with a flow.
func (s *solver) rest(e int32, flow float64) {
	s.flow[e] = flow
	s.edges[e].below, s.edges[e].above = s.Price[e].Slopes(flow)
}
