package simplex

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/unionfind"
	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
	"github.com/tsgpu/tsgpu/internal/graph/dijkstra"
)

// The first penalty, in typical prices, with and without potentials to start from. A low one serves the
// nearest demands first, which takes fewer pivots, and keeps the potentials' digits.
const warmPenalty, coldPenalty = 0.5, 64

// setAnchors takes the start's potentials, and sets the first penalty and the greatest.
func (s *bounded) setAnchors(potential []float64) {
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
// Its only error is the context's.
func (s *bounded) buildBasis(ctx context.Context, warm bool) error {
	b := builder{bounded: s, warm: warm, root: int32(len(s.Demand)), order: s.next[:0]}
	for e := range int32(len(s.edges)) {
		s.edges[e].from, s.edges[e].to = s.From[e], s.To[e]
		s.rest(e, s.flow[e])
	}
	for _, stage := range []func(){b.chooseForest, b.routeOnForest, b.hangBlocks, b.grow} {
		if stage(); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	s.renumber(s.firstPreorder(b.order))
	s.candidates = s.candidates[:0]
	s.computeFlows()
	return nil
}

// builder makes blocks of the nodes that free edges join, and hangs each from the root or from another.
type builder struct {
	*bounded
	warm   bool // whether there is a flow to start from
	root   int32
	excess []float64 // of each block, at one of its nodes
	order  []int32   // parents first
	arcs   *adjacency.List
	search *dijkstra.Search
}

// chooseForest takes the edges between kinks into the tree, those with the most room first. One that would
// close a cycle goes to its nearest kink.
func (b *builder) chooseForest() {
	if !b.warm {
		return
	}
	const ranks = 1 << 11 // one for each exponent
	var free, rank []int32
	for e, f := range b.flow {
		if edge := &b.edges[e]; edge.below == edge.above {
			low, high, _ := b.Price[e].Piece(f > 0)
			free, rank = append(free, int32(e)), append(rank, ranks-1-int32(math.Float64bits(min(f-low, high-f))>>52))
		}
	}
	trees := unionfind.New(len(b.Demand))
	for _, ranked := range adjacency.Leaving(ranks, rank, free).Arcs {
		e := ranked.Node
		if trees.Join(b.From[e], b.To[e]) {
			b.edges[e].enterTree()
		} else {
			low, high, _ := b.Price[e].Piece(b.flow[e] > 0)
			b.restAtEnd(e, b.flow[e] > 0, high-b.flow[e] < b.flow[e]-low)
		}
	}
}

// routeOnForest passes the excess from the leaves inwards. An edge that this brings to a kink leaves the
// forest, and the rest of the excess stays behind it.
func (b *builder) routeOnForest() {
	b.excess, b.mass = slices.Clone(b.Demand), 0
	if b.warm {
		b.peel()
	}
	for v, x := range b.excess {
		b.mass += math.Abs(x) + math.Abs(b.Demand[v])
	}
}

// peel knows a node's edges in the forest by their number and their XOR, which names the last one.
func (b *builder) peel() {
	degree, edges, sums := b.previous, b.last, b.spareSums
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

// hangBlocks hangs the blocks with an excess or a deficit from the root, or from cold every node
// if there is nothing to search for.
func (b *builder) hangBlocks() {
	b.nodes[b.root], b.potential[b.root], b.order = node{parent: none}, 0, append(b.order, b.root)
	idle := 0
	for v, x := range b.excess {
		b.nodes[v], b.name[v] = node{parent: b.root, up: math.Inf(1)}, int32(v)
		if b.parentEdge[v] = none; x < 0 {
			b.nodes[v].up, b.down[v] = -x, math.Inf(1)
		} else if x == 0 {
			idle++
		}
	}
	if !b.warm && (idle == 0 || idle == len(b.excess)) {
		for v := range b.root {
			b.order = append(b.order, v)
		}
		return
	}
	b.arcs, b.search = adjacency.BothWays(len(b.excess), b.From, b.To), dijkstra.New(len(b.excess))
	for v, x := range b.excess {
		if x != 0 {
			b.absorb(int32(v))
		}
	}
}

// grow joins the other blocks to those by Dijkstra's algorithm on the slacks of the anchors, as degenerate
// pivots would do more slowly. A block that can send to none hangs from the root by an empty edge.
func (b *builder) grow() {
	if len(b.order) == len(b.nodes) {
		return
	}
	b.offerNeighbours(b.order[1:])
	for v := range b.root {
		for u, ok := b.search.Next(); ok; u, ok = b.search.Next() {
			b.offerNeighbours(b.absorb(u))
		}
		b.offerNeighbours(b.absorb(v))
	}
}

// absorb adds v, by the edge that it was last offered, and its block, unless it has been added.
// It returns those nodes, whose labels become −Inf.
func (b *builder) absorb(v int32) []int32 {
	first, label := len(b.order), b.search.Label
	if math.IsInf(label[v], -1) {
		return nil
	}
	if e := b.parentEdge[v]; e != none {
		if f := b.flow[e]; f == 0 && b.From[e] != v {
			b.flow[e] = math.Copysign(0, -1)
		} else if f == 0 {
			b.flow[e] = 0
		}
		b.edges[e].enterTree()
	}
	b.order, label[v] = append(b.order, v), math.Inf(-1)
	for i := first; i < len(b.order); i++ {
		u := b.order[i]
		b.potential[u] = b.potential[b.nodes[u].parent] + b.rise(u)
		for _, arc := range b.arcs.At(u) {
			if !math.IsInf(label[arc.Node], -1) && b.edges[arc.Edge].inTree() {
				b.order, label[arc.Node] = append(b.order, arc.Node), math.Inf(-1)
				b.nodes[arc.Node].parent, b.parentEdge[arc.Node] = u, arc.Edge
			}
		}
	}
	return b.order[first:]
}

// offerNeighbours offers some nodes to those that can send to them. A label is a potential less its anchor.
func (b *builder) offerNeighbours(nodes []int32) {
	for _, u := range nodes {
		for _, arc := range b.arcs.At(u) {
			if math.IsInf(b.search.Label[arc.Node], -1) {
				continue
			}
			edge := &b.edges[arc.Edge]
			price := edge.above
			if edge.from == u {
				price = -edge.below
			}
			if b.search.Offer(arc.Node, b.potential[u]+price-b.anchor[arc.Node]) {
				b.nodes[arc.Node].parent, b.parentEdge[arc.Node] = u, arc.Edge
			}
		}
	}
}
