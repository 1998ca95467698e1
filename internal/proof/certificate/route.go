package certificate

import (
	"math"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/network"
)

// rankBits is the precision of the order in which edges enter the tree: one bit for
// "has no flow", a float64's exponent, and four bits of its mantissa.
const rankBits = 16

// router repairs flows on a spanning tree that prefers edges with much flow, and then
// those with little slack. Its slices are scratch space.
type router struct {
	graph  *network.Graph
	rank   []uint16
	order  []int32
	leader []int32
	nodes  []treeNode
}

// treeNode knows its tree edges and neighbours only by their XOR, which names the
// last one once all the others are peeled off.
type treeNode struct {
	excess                    compensated.Sum
	degree, edges, neighbours int32
}

// route changes flow on a spanning tree so that it routes the demand. The root absorbs
// what rounding has left of the demand's balance.
func (r *router) route(demand, flow, potential []float64, root int) (cost float64) {
	g := r.graph
	if r.nodes == nil {
		r.rank, r.order = pages.Make[uint16](g.Edges()), pages.Make[int32](g.Edges())
		r.leader, r.nodes = pages.Make[int32](g.Nodes()), pages.Make[treeNode](g.Nodes())
	}
	for v, d := range demand {
		r.nodes[v], r.leader[v] = treeNode{}, -1
		r.nodes[v].excess.Add(d)
	}
	r.nodes[root].degree = int32(len(flow)) + 1 // never a leaf
	r.sortEdges(g, flow, potential)
	from, to, _ := g.Columns()
	r.markTree(from, to)
	for e, f := range flow {
		u, v := &r.nodes[from[e]], &r.nodes[to[e]]
		inTree := int32(r.rank[e])
		mask := -inTree
		u.degree, u.edges, u.neighbours = u.degree+inTree, u.edges^(int32(e)&mask), u.neighbours^(to[e]&mask)
		v.degree, v.edges, v.neighbours = v.degree+inTree, v.edges^(^int32(e)&mask), v.neighbours^(from[e]&mask)
		if inTree == 0 && f != 0 {
			u.excess.Add(-f)
			v.excess.Add(f)
		}
	}
	r.peel(flow)
	return Cost(g, flow)
}

// sortEdges orders the edges by falling flow, then rising slack, in one counting pass.
func (r *router) sortEdges(g *network.Graph, flow, potential []float64) {
	const noFlow = 1 << (rankBits - 1)
	leading := func(x float64) uint16 { return uint16(math.Float64bits(x)>>(64-rankBits)) &^ noFlow }
	from, to, weight := g.Columns()
	start := make([]int32, 1<<rankBits+1)
	for e, f := range flow {
		rank := noFlow | leading(weight[e]-math.Abs(potential[from[e]]-potential[to[e]]))
		if f != 0 {
			rank = noFlow - 1 - leading(f)
		}
		r.rank[e] = rank
		start[int(rank)+1]++
	}
	for rank := range 1 << rankBits {
		start[rank+1] += start[rank]
	}
	for e, rank := range r.rank {
		r.order[start[rank]] = int32(e)
		start[rank]++
	}
}

// markTree is Kruskal's algorithm. It leaves rank 1 on the tree's edges and 0 on the rest.
func (r *router) markTree(from, to []int32) {
	clear(r.rank)
	leader := r.leader // minus its size at a root
	find := func(v int32) int32 {
		for leader[v] >= 0 {
			if above := leader[leader[v]]; above >= 0 {
				leader[v] = above
			}
			v = leader[v]
		}
		return v
	}
	for _, e := range r.order {
		u, v := find(from[e]), find(to[e])
		if u == v {
			continue
		}
		if leader[u] > leader[v] {
			u, v = v, u
		}
		leader[u], leader[v] = leader[u]+leader[v], u
		r.rank[e] = 1
	}
}

// peel passes each leaf's excess to its neighbour until only the root is left.
// A node holds edge e as e at its From end and as ^e at its To end.
func (r *router) peel(flow []float64) {
	for first := range int32(len(r.nodes)) {
		for v := first; v <= first && r.nodes[v].degree == 1; {
			leaf := &r.nodes[v]
			parent := &r.nodes[leaf.neighbours]
			if leaf.edges >= 0 {
				flow[leaf.edges] = leaf.excess.Value()
			} else {
				flow[^leaf.edges] = 0 - leaf.excess.Value()
			}
			parent.excess.AddSum(leaf.excess)
			parent.degree--
			parent.edges ^= ^leaf.edges
			parent.neighbours ^= v
			leaf.degree, v = 0, leaf.neighbours
		}
	}
}
