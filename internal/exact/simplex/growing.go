package simplex

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
)

// Hub stands for the extra node of a Growing.
const Hub = none

// Growing solves a problem whose arcs are found along the way (column generation). It keeps its
// basis while arcs come and go. Arcs run one way, have no capacity, and must form no cycle of negative cost.
//
// Each node also has an arc to the Hub if it supplies, and from it if it receives. Those are the
// first basis, and their prices confine the potentials. The Hub absorbs any imbalance.
type Growing struct {
	solver
	// number is each of the caller's nodes' place in the tree. Node v's hub arc is edges[v].
	number []int32
}

// Arc is an arc of the basis, in the caller's numbering.
type Arc struct {
	From, To   int32
	Cost, Flow float64
}

// NewGrowing returns a problem with only the hub arcs, which cost nothing yet. Positive demand is supply.
// The anchor, a node or the Hub, has potential 0.
func NewGrowing(demand []float64, anchor int32) *Growing {
	n := int32(len(demand))
	g := &Growing{number: make([]int32, n)}
	g.solver = solver{demand: demand, scale: 1, oneWay: true, anchor: anchor, edges: make([]edge, n)}
	g.allocateTree(len(demand) + 1)
	g.nodes[0], g.name[0], g.last[0] = node{parent: none, size: n + 1}, Hub, n
	for v := int32(1); v <= n; v++ {
		g.nodes[v], g.edges[v-1] = node{size: 1, up: demand[v-1]}, edge{from: v}
		if demand[v-1] < 0 {
			g.edges[v-1] = edge{to: v}
		}
		g.parentEdge[v], g.name[v], g.number[v-1], g.last[v] = v-1, v-1, v, v
		g.link(v-1, v)
	}
	g.link(n, 0)
	return g
}

// PriceHubArc sets the cost of the arc between node v and the Hub.
func (g *Growing) PriceHubArc(v int, cost float64) { g.edges[v].weight = cost }

// Reserve makes room for so many more arcs.
func (g *Growing) Reserve(arcs int) { g.edges = slices.Grow(g.edges, arcs) }

// Add adds an arc.
func (g *Growing) Add(from, to int32, cost float64) {
	g.edges = append(g.edges, edge{g.number[from], g.number[to], cost})
}

// Retain drops the added arcs that are outside the basis, unless keep wants them.
func (g *Growing) Retain(keep func(from, to int32, cost float64) bool) {
	kept := g.edges[:len(g.number)]
	for at := len(kept); at < len(g.edges); at++ {
		switch e := g.edges[at]; {
		case g.parentEdge[e.from] == int32(at):
			g.parentEdge[e.from] = int32(len(kept))
		case g.parentEdge[e.to] == int32(at):
			g.parentEdge[e.to] = int32(len(kept))
		case !keep(g.name[e.from], g.name[e.to], e.weight):
			continue
		}
		kept = append(kept, g.edges[at])
	}
	g.edges, g.candidates, g.cursor = kept, g.candidates[:0], 0
}

// Optimize pivots until no arc's reduced cost is below −slack, and returns the number of pivots.
// After an error, as from Solve, the flow is still feasible.
func (g *Growing) Optimize(ctx context.Context, slack float64) (pivots int, err error) {
	before := g.pivots
	g.overlooked = slack
	g.computeFlows()
	g.computePotentials()
	err = g.optimize(ctx)
	for at, v := range g.name[1:] {
		g.number[v] = int32(at + 1)
	}
	return int(g.pivots - before), err
}

// placeBits hold an arc's place in a block.
const placeBits = 12

// chooseArc returns the most violated arc of the next block that has one, or none. So many arcs are violated
// after each addition that a scan without branches beats chooseEdge's list of candidates.
func (s *solver) chooseArc() int32 {
	block := min(s.blockLength(), 1<<placeBits)
	for s.unscanned > 0 {
		first, count := s.cursor, min(block, s.unscanned, len(s.edges)-s.cursor)
		arcs := s.edges[first:][:count]
		s.passOver(count, len(s.edges))
		at := steepest(arcs, s.potential)
		violated := func(e edge) bool { return e.excess(s.potential) > max(s.overlooked, s.tolerance(e)) }
		if arcs[at].excess(s.potential) <= s.overlooked {
			continue
		} else if !violated(arcs[at]) { // only by rounding, which may hide an arc with smaller potentials
			at = slices.IndexFunc(arcs, violated)
		}
		if at >= 0 {
			return int32(first + at)
		}
	}
	return none
}

func (e edge) excess(potential []float64) float64 {
	return potential[e.from] - potential[e.to] - e.weight
}

// steepest returns the arc of greatest excess, to within its last placeBits, or any if none has an excess.
func steepest(arcs []edge, potential []float64) int {
	const places = 1<<placeBits - 1
	best := int64(0)
	for at, e := range arcs {
		best = max(best, int64(math.Float64bits(e.excess(potential)))&^places|int64(at))
	}
	return int(best & places)
}

// anchorPotentials measures the potentials from the anchor, before they are rounded: the Hub may lie far off.
func (s *solver) anchorPotentials(fromRoot []compensated.Sum) {
	origin := fromRoot[slices.Index(s.name, s.anchor)]
	high := origin.Value()
	origin.Add(-high)
	for v, sum := range fromRoot {
		sum.Add(-high)
		s.potential[v] = sum.Value() - origin.Value()
	}
}

// Potential returns node v's, as of the last Optimize. It falls by the cost along each arc of the basis.
func (g *Growing) Potential(v int) float64 { return g.potential[g.number[v]] }

// Flows yields the arcs that carry flow, as of the last Optimize.
func (g *Growing) Flows() iter.Seq[Arc] {
	return func(yield func(Arc) bool) {
		for v := int32(1); int(v) < len(g.nodes); v++ {
			e, flow := g.edges[g.parentEdge[v]], g.exactFlow[v].Value()
			if e.from != v {
				flow = -flow
			}
			if flow > 0 && !yield(Arc{g.name[e.from], g.name[e.to], e.weight, flow}) {
				return
			}
		}
	}
}
