package simplex

import (
	"math"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/network"
)

type edge struct {
	from, to int32
	weight   float64
}

// solver is the method for edges with no limits. A node's up is its flow towards the parent, and its
// potential is above the parent's if up ≥ 0: empty edges point at the root, so the tree is strongly
// feasible in Cunningham's sense, and degenerate pivots cannot cycle.
type solver struct {
	tree
	graph  *network.Graph
	demand []float64 // in the caller's numbering
	edges  []edge
	scale  float64 // of the weights, against the caller's
	oneWay bool    // whether the edges are arcs, as in a Growing
	anchor int32   // with oneWay, the caller's number of the node at potential 0

	exactFlow []compensated.Sum // as of the last computeFlows
	blockers  []blocker
}

const (
	// Weights above hugeWeight are scaled by shrink, so that no path overflows.
	hugeWeight = 0x1p960
	shrink     = 0x1p-64
	// negligible is the share of the cost that flows of the wrong sign may have
	// before their edges are turned around.
	negligible = 0x1p-48
)

func newSolver(g *network.Graph, demand []float64) *solver {
	s := &solver{graph: g, demand: demand, scale: 1, edges: make([]edge, g.Edges())}
	s.allocateTree(g.Nodes())
	_, _, weight := g.Columns()
	for _, w := range weight {
		if w > hugeWeight {
			s.scale = shrink
		}
	}
	return s
}

func (s *solver) allocateTree(n int) {
	s.allocate(n)
	s.exactFlow = make([]compensated.Sum, n)
}

// renumber moves each node v to number[v], its place in a preorder.
func (s *solver) renumber(number []int32) {
	for e := range s.edges {
		edge := &s.edges[e]
		edge.from, edge.to = number[edge.from], number[edge.to]
	}
	s.move(number)
}

// computeFlows sums the demand of each subtree in twice the precision.
// Parents must precede children.
// Where only rounding would turn edges, they stay as they are, or it might undo
// the same pivots for ever.
func (s *solver) computeFlows() {
	exact := s.exactFlow
	clear(exact)
	var cost, wrong float64
	for v := len(exact) - 1; v > 0; v-- {
		at := s.nodes[v]
		exact[v].Add(s.demand[s.name[v]])
		exact[at.parent].AddSum(exact[v])
		up := exact[v].Value()
		term := math.Abs(up) * s.weightAbove(int32(v))
		if cost += term; (up < 0) != (at.up < 0) {
			wrong += term
		}
	}
	turn := !s.oneWay && (s.pivots == 0 || wrong > negligible*cost || wrong > math.MaxFloat64)
	for v := 1; v < len(exact); v++ {
		if up := exact[v].Value(); turn || (up < 0) == (s.nodes[v].up < 0) {
			s.nodes[v].up = up
		}
	}
}

// computePotentials sums the weights down from the root in twice the precision.
// Parents must precede children.
func (s *solver) computePotentials() {
	if !s.oneWay {
		s.capWeights()
	}
	sums := s.spareSums
	s.potential[0], s.reach = 0, 0
	for v := 1; v < len(sums); v++ {
		sum := sums[s.nodes[v].parent]
		sum.Add(s.rise(int32(v)))
		sums[v], s.potential[v] = sum, sum.Value()
		if size := math.Abs(s.potential[v]); size > s.reach {
			s.reach = size
		}
	}
	if s.oneWay {
		s.anchorPotentials(sums)
	}
}

func (s *solver) weightAbove(v int32) float64 { return s.edges[s.parentEdge[v]].weight }

// rise returns how far the potential of v lies above its parent's.
func (s *solver) rise(v int32) float64 {
	w := s.weightAbove(v)
	if s.nodes[v].up < 0 {
		return -w
	}
	return w
}

// capWeights lowers all weights to twice the total weight of the edges in use,
// if the tree has a heavier edge. No improving cycle can contain such an edge
// before or after, so the optimal flows are the same; but an idle edge of weight
// 1e32 no longer lifts the potentials behind it to where they have no digits left.
func (s *solver) capWeights() {
	var used, heaviest float64
	for v := 1; v < len(s.nodes); v++ {
		w := s.weightAbove(int32(v))
		if s.exactFlow[v].Value() != 0 || s.nodes[v].up != 0 {
			used += w
		} else if w > heaviest {
			heaviest = w
		}
	}
	if heaviest > 4*used {
		for e := range s.edges {
			s.edges[e].weight = min(s.edges[e].weight, 2*used)
		}
	}
}
