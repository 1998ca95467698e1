package bounded

import (
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/radix"
	"github.com/tsgpu/tsgpu/internal/base/unionfind"
	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
	"github.com/tsgpu/tsgpu/internal/graph/dijkstra"
)

// The first penalty, in typical prices, with and without potentials to start from.
const warmPenalty, coldPenalty = 1, 4096

// setAnchors takes the start's potentials, and sets the first penalty and the greatest.
func (s *solver) setAnchors(potential []float64) {
	total, exponents, priced, whole := 0.0, 0, 0, true
	for _, p := range s.Price {
		size := max(math.Abs(p.Ahead), math.Abs(p.Back))
		if size > 0 {
			total, exponents, priced = total+size, exponents+int(math.Float64bits(size)>>52)-1023, priced+1
		}
		whole = whole && p.Ahead == float64(int64(p.Ahead)) && p.Back == float64(int64(p.Back))
	}
	typical, spread := math.Ldexp(1, exponents/max(priced, 1)), 0.0
	for v, p := range potential {
		if !(math.Abs(p) <= total) {
			p = 0
		} else if whole {
			p = math.Round(p)
		}
		s.anchor[v], spread = p, max(spread, math.Abs(p))
	}
	if s.penalty = warmPenalty * typical; potential == nil {
		s.penalty = coldPenalty * typical
	}
	if whole {
		s.penalty = math.Ceil(s.penalty)
	}
	// No path costs more than all edges.
	s.greatestPenalty = 4 * (total + spread + typical)
	s.penalty, s.whole = min(s.penalty, s.greatestPenalty), whole && s.greatestPenalty < 0x1p50
}

// buildBasis builds a basis near the flow, in the caller's numbering with the root last, and lays it out.
func (s *solver) buildBasis(warm bool) {
	b := builder{solver: s, root: int32(len(s.Demand)), order: s.next[:0]}
	for e := range int32(len(s.edges)) {
		s.edges[e].from, s.edges[e].to = s.From[e], s.To[e]
		s.rest(e, s.flow[e])
	}
	if warm {
		b.chooseForest()
	}
	b.routeOnForest(warm)
	b.grow(warm)
	s.numberInPreorder(b.order)
	s.candidates = s.candidates[:0]
	s.computeFlows()
}

// builder makes blocks of the nodes that free edges join, and hangs each from the root or from another.
type builder struct {
	*solver
	root   int32
	excess []float64 // of each block, at one of its nodes
	order  []int32   // parents first
	arcs   *adjacency.List
	search *dijkstra.Search
}

// chooseForest takes the edges between kinks into the tree, those with the most room first.
func (b *builder) chooseForest() {
	var queue radix.Queue
	for e, f := range b.flow {
		if edge := &b.edges[e]; edge.below == edge.above {
			low, high, _ := b.Price[e].Piece(f > 0)
			queue.Push(-float64(float32(min(f-low, high-f))), int32(e))
		}
	}
	trees := unionfind.New(len(b.Demand))
	b.free = nil
	for e, ok := queue.Pop(); ok; e, ok = queue.Pop() {
		if trees.Join(b.From[e], b.To[e]) {
			b.edges[e].enterTree()
		} else if snap {
			low, high, _ := b.Price[e].Piece(b.flow[e] > 0)
			b.restAtEnd(e, b.flow[e] > 0, high-b.flow[e] < b.flow[e]-low)
		} else {
			b.free = append(b.free, e)
		}
	}
}

var snap = 1 > 0

// routeOnForest passes the excess from the leaves inwards. An edge that this brings to a kink leaves the
// forest, and the rest of the excess stays behind it.
func (b *builder) routeOnForest(warm bool) {
	b.excess, b.mass = slices.Clone(b.Demand), 0
	if warm {
		b.peel()
	}
	for v, x := range b.excess {
		b.mass += math.Abs(x) + math.Abs(b.Demand[v])
	}
}

// peel knows a node's edges in the forest by their number and their XOR, which names the last one.
func (b *builder) peel() {
	degree, edges, sums := b.previous, b.last, b.sums
	clear(degree)
	clear(edges)
	clear(sums)
	for e, f := range b.flow {
		u, v := b.From[e], b.To[e]
		if b.edges[e].inTree() {
			degree[u], degree[v], edges[u], edges[v] = degree[u]+1, degree[v]+1, edges[u]^int32(e), edges[v]^int32(e)
		} else if f != 0 {
			sums[u].Add(-f)
			sums[v].Add(f)
		}
	}
	for v, d := range b.Demand {
		sums[v].Add(d)
	}
	for first := range b.root {
		for v := first; v <= first && degree[v] == 1; {
			e := edges[v]
			parent := b.From[e] ^ b.To[e] ^ v
			b.pass(e, &sums[v], &sums[parent], b.From[e] == v)
			degree[v], degree[parent], edges[parent], v = 0, degree[parent]-1, edges[parent]^e, parent
		}
	}
	for v := range b.excess {
		b.excess[v] = sums[v].Value()
	}
}

// pass moves a leaf's excess to its neighbour, as far as edge e allows.
func (b *builder) pass(e int32, leaf, parent *compensated.Sum, forward bool) {
	sign := 1.0
	if !forward {
		sign = -1
	}
	wanted := sign * leaf.Value()
	low, high, _ := b.Price[e].Piece(b.flow[e] > 0)
	if low < wanted && wanted < high {
		b.flow[e] = wanted
		parent.AddSum(*leaf)
		*leaf = compensated.Sum{}
		return
	}
	b.rest(e, min(max(wanted, low), high))
	leaf.Add(-sign * b.flow[e])
	parent.Add(sign * b.flow[e])
}

// grow hangs the blocks with an excess or a deficit from the root. The others join them by Dijkstra's
// algorithm on the slacks of the anchors, as degenerate pivots would do more slowly.
func (b *builder) grow(warm bool) {
	b.nodes[b.root], b.order = node{parent: none}, append(b.order, b.root)
	idle := 0
	for v, x := range b.excess {
		b.nodes[v] = node{parent: b.root, up: math.Inf(1)}
		if b.parentEdge[v] = none; x < 0 {
			b.nodes[v].up, b.nodes[v].down = -x, math.Inf(1)
		} else if x == 0 {
			idle++
		}
	}
	if !warm && (idle == 0 || idle == len(b.excess) || !grow) {
		for v := range b.root {
			b.order = append(b.order, v)
		}
		return
	}
	b.arcs, b.search = adjacency.BothWays(len(b.excess), b.From, b.To), dijkstra.New(len(b.excess))
	var seeds []int
	for v, x := range b.excess {
		if x != 0 {
			seeds = append(seeds, len(b.order))
			b.absorb(int32(v))
		}
	}
	for i, first := range seeds {
		end, label := len(b.order), 0.0
		if i+1 < len(seeds) {
			end = seeds[i+1]
		}
		if b.excess[b.order[first]] > 0 {
			label = b.penalty
		}
		b.offerNeighbours(b.order[first:end], label)
	}
	for v := range b.root {
		for u, ok := b.search.Next(); ok; u, ok = b.search.Next() {
			if label, first := b.search.Label[u], len(b.order); !math.IsInf(label, -1) {
				b.absorb(u)
				b.offerNeighbours(b.order[first:], label)
			}
		}
		if first := len(b.order); !math.IsInf(b.search.Label[v], -1) {
			b.absorb(v)
			b.offerNeighbours(b.order[first:], 0)
		}
	}
}

var grow = 1 > 0

// absorb adds v, by the edge that it was last offered, and its block. Their labels become −Inf.
func (b *builder) absorb(v int32) {
	if e := b.parentEdge[v]; e != none {
		if f := b.flow[e]; f == 0 && b.From[e] != v {
			b.flow[e] = math.Copysign(0, -1)
		} else if f == 0 {
			b.flow[e] = 0
		}
		b.edges[e].enterTree()
	}
	first, label := len(b.order), b.search.Label
	b.order, label[v] = append(b.order, v), math.Inf(-1)
	for i := first; i < len(b.order); i++ {
		u := b.order[i]
		for _, arc := range b.arcs.At(u) {
			if !math.IsInf(label[arc.Node], -1) && b.edges[arc.Edge].inTree() {
				b.order, label[arc.Node] = append(b.order, arc.Node), math.Inf(-1)
				b.nodes[arc.Node].parent, b.parentEdge[arc.Node] = u, arc.Edge
			}
		}
	}
}

// offerNeighbours offers a block, whose label is base, to the nodes that can send to it.
func (b *builder) offerNeighbours(block []int32, base float64) {
	for _, u := range block {
		for _, arc := range b.arcs.At(u) {
			if b.search.Label[arc.Node] <= base {
				continue
			}
			edge := &b.edges[arc.Edge]
			price := edge.above
			if edge.from == u {
				price = -edge.below
			}
			slack := price - (b.anchor[arc.Node] - b.anchor[u])
			if b.search.Offer(arc.Node, base+max(slack, 0)) {
				b.nodes[arc.Node].parent, b.parentEdge[arc.Node] = u, arc.Edge
			}
		}
	}
}

// numberInPreorder lays out a tree given in the caller's numbering, parents first.
func (s *solver) numberInPreorder(order []int32) {
	for v := range s.nodes {
		s.nodes[v].size, s.name[v] = 1, int32(v)
	}
	for _, v := range slices.Backward(order[1:]) {
		s.nodes[s.nodes[v].parent].size += s.nodes[v].size
	}
	number, vacant := s.previous, s.last
	number[order[0]], vacant[order[0]] = 0, 1
	for _, v := range order[1:] {
		at := s.nodes[v]
		number[v], vacant[v] = vacant[at.parent], vacant[at.parent]+1
		vacant[at.parent] += at.size
	}
	s.permute(number)
}
