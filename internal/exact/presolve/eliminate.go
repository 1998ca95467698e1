package presolve

import (
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/graph/convex"
)

// lastDigits is the share of a number that its rounding stands for.
const lastDigits = 0x1p-52

// ArcReduction is a problem on arcs with its leaves folded and its chains merged.
type ArcReduction struct {
	// Parts are what is left. All are connected but the last, which has the small components.
	Parts []*convex.Problem
	// Lost is the demand that no part has: what a leaf's edge cannot carry, and what a component lacks
	// of balancing. Unless that is only Rounding, the problem is infeasible.
	Lost float64

	prepared *PreparedArcs
	convex.Problem
	steps        []elimination
	nodes, edges [][]int32 // of each part, in the base graph
}

// elimination records how a node left. Its edge in came from the node before, and its edge out, unless
// that is none, went on to the node after. Then in took over both.
type elimination struct {
	node, before, after, in, out int32
	inTurned, outTurned          bool         // whether they ran the other way
	price                        convex.Price // of in, as from before
	// demand was the node's, and base is the flow on in when the merged edge is empty.
	demand, base float64
}

// Reduce splits the problem into components, of which those under small nodes share a part. If told to, it
// first eliminates the nodes of one edge, and those of two whose costs together have at most one inner kink:
// all but those with a demand between two-way edges.
func (p *PreparedArcs) Reduce(demand []float64, rounding float64, small int, eliminate bool) *ArcReduction {
	r := &ArcReduction{prepared: p}
	r.From, r.To, r.Price, r.Rounding = slices.Clone(p.from), slices.Clone(p.to), p.prices(), rounding
	_, r.Demand = p.toBase(nil, demand)
	ends := make([]incident, len(demand))
	for e, u := range r.From {
		ends[u].toggle(int32(e), 1)
		ends[r.To[e]].toggle(int32(e), 1)
	}
	for v := range int32(len(ends)) {
		for eliminate && ends[v].degree == 1 {
			v = r.fold(v, ends)
		}
	}
	for v := range int32(len(ends)) {
		if eliminate && ends[v].degree == 2 {
			r.merge(v, ends)
		}
	}
	r.split(ends, small)
	return r
}

// incident knows a node's edges by their sum and that of their squares, which name the last two.
type incident struct {
	degree  int32
	sum     uint32
	squares uint64
}

func (n *incident) toggle(e, sign int32) {
	n.degree, n.sum, n.squares = n.degree+sign, n.sum+uint32(sign*e), n.squares+uint64(int64(sign)*int64(e)*int64(e))
}

func (n *incident) pair() (int32, int32) {
	apart := uint32(math.Round(math.Sqrt(float64(2*n.squares - uint64(n.sum)*uint64(n.sum)))))
	return int32((n.sum - apart) / 2), int32((n.sum + apart) / 2)
}

// towards returns the other end of an edge at v, and the edge's price as from there.
func (r *ArcReduction) towards(v, e int32) (other int32, price convex.Price) {
	if r.To[e] == v {
		return r.From[e], r.Price[e]
	}
	return r.To[e], r.Price[e].Reversed()
}

func (r *ArcReduction) addDemand(v int32, amount float64) {
	r.Demand[v] += amount
	r.Rounding += lastDigits * math.Abs(r.Demand[v])
}

// fold passes a leaf's demand to its neighbour, which it returns.
func (r *ArcReduction) fold(v int32, ends []incident) int32 {
	e, d := int32(ends[v].sum), r.Demand[v]
	u, price := r.towards(v, e)
	step := elimination{node: v, before: u, in: e, out: none, inTurned: r.To[e] != v, price: price, base: price.Clamp(-d)}
	r.Lost += math.Abs(step.base + d)
	r.addDemand(u, d)
	ends[u].toggle(e, -1)
	ends[v].degree, r.From[e], r.steps = none, none, append(r.steps, step)
	return u
}

// merge makes one edge of the two at v, if one can stand for them.
func (r *ArcReduction) merge(v int32, ends []incident) {
	first, second := ends[v].pair()
	u, in := r.towards(v, first)
	w, out := r.towards(v, second)
	out, d := out.Reversed(), r.Demand[v]
	low, high := max(in.Low, out.Low-d), min(in.High, out.High-d)
	bends := func(p convex.Price, at float64) bool { return low < at && at < high && p.Ahead+p.Back > 0 }
	if u == w || low >= high || d != 0 && bends(in, 0) && bends(out, -d) {
		return
	}
	base := min(max(0, low), high)
	if bends(out, -d) {
		base = -d
	}
	merged := convex.Price{Low: low - base, High: high - base}
	_, _, aheadIn := in.Piece(base >= 0)
	_, _, aheadOut := out.Piece(base >= -d)
	_, _, backIn := in.Piece(base > 0)
	_, _, backOut := out.Piece(base > -d)
	merged.Ahead, merged.Back = aheadIn+aheadOut, -backIn-backOut
	if merged.Low == 0 {
		merged.Back = -merged.Ahead
	} else if merged.High == 0 {
		merged.Ahead = -merged.Back
	}
	r.steps = append(r.steps, elimination{v, u, w, first, second, r.To[first] != v, r.From[second] != v, in, d, base})
	r.addDemand(u, -base)
	r.addDemand(w, base+d)
	r.Rounding += lastDigits * (math.Abs(base) + math.Abs(d))
	r.From[first], r.To[first], r.Price[first] = u, w, merged
	r.From[second], r.Price[second], ends[v].degree = none, out, none
	ends[w].toggle(second, -1)
	ends[w].toggle(first, 1)
}

// split deals the nodes and edges that are left to the parts.
func (r *ArcReduction) split(ends []incident, small int) {
	first, number, part := r.prepared.firstNode, pages.Make[int32](len(ends)), pages.Make[int32](len(ends))
	var rest []int32
	for c := range len(first) - 1 {
		var nodes []int32
		for v := first[c]; v < first[c+1]; v++ {
			if ends[v].degree != none {
				nodes = append(nodes, v)
			}
		}
		var total compensated.Sum
		for _, v := range nodes {
			total.Add(r.Demand[v])
		}
		if r.Lost += math.Abs(total.Value()); len(nodes) >= small {
			r.nodes = append(r.nodes, nodes)
		} else if len(nodes) > 1 {
			rest = append(rest, nodes...)
		}
	}
	r.nodes = append(r.nodes, rest)
	r.edges = make([][]int32, len(r.nodes))
	for i, nodes := range r.nodes {
		p := &convex.Problem{Demand: make([]float64, len(nodes)), Rounding: r.Rounding}
		for k, v := range nodes {
			number[v], part[v], p.Demand[k] = int32(k), int32(i), r.Demand[v]
		}
		r.Parts = append(r.Parts, p)
	}
	for e, u := range r.From {
		if u != none {
			r.edges[part[u]] = append(r.edges[part[u]], int32(e))
		}
	}
	for i, p := range r.Parts {
		m := len(r.edges[i])
		p.From, p.To, p.Price = pages.Make[int32](m), pages.Make[int32](m), pages.Make[convex.Price](m)
		for k, e := range r.edges[i] {
			p.From[k], p.To[k], p.Price[k] = number[r.From[e]], number[r.To[e]], r.Price[e]
		}
	}
}
