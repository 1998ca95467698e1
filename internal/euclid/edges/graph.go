package edges

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/exact/decompose"
	"github.com/tsgpu/tsgpu/internal/geometry/points"
	"github.com/tsgpu/tsgpu/network"
)

// shortest stands in for a length of 0, which the solvers of graphs do not take.
const shortest = 0x1p-600

// graph is a level's sparse problem: straight edges, and a flow on them. Under a penalty it has
// one more node, the hub, which is joined to all at that price.
type graph struct {
	*level
	demand       []float64
	from, to     []int32 // from < to
	weight, flow []float64
}

// newGraph returns the graph of a plan's moves, and of a path through all points that keeps it connected.
func newGraph(l *level, plan []network.Move) *graph {
	g := &graph{level: l, demand: l.mass}
	for _, move := range plan {
		g.add(move.From, move.To, move.Amount)
	}
	if l.penalty > 0 {
		var total compensated.Sum
		for i, left := range leftovers(l.mass, plan) {
			g.add(i, len(l.mass), left)
			total.Add(l.mass[i])
		}
		g.demand = append(slices.Clip(l.mass), -total.Value())
	}
	for i := 1; i < len(l.mass); i++ {
		g.add(i-1, i, 0)
	}
	return g
}

// add lists an edge. It has no weight until the next call of settle.
func (g *graph) add(from, to int, flow float64) {
	if from > to {
		from, to, flow = to, from, -flow
	}
	g.from, g.to, g.flow = append(g.from, int32(from)), append(g.to, int32(to)), append(g.flow, flow)
}

// grow adds the edges that the transforms of the two sides reported, and returns how many are new.
func (g *graph) grow(partners [2][]int32) int {
	room := len(partners[sourceSide]) + len(partners[sinkSide])
	g.from, g.to, g.flow = slices.Grow(g.from, room), slices.Grow(g.to, room), slices.Grow(g.flow, room)
	for side, list := range partners {
		begin, _ := g.span(side)
		first, _ := g.span(1 - side)
		for k, partner := range list {
			if partner != points.None {
				g.add(begin+k/partnerCount, first+int(partner), 0)
			}
		}
	}
	return g.settle()
}

// settle sorts the edges by their first end, merges those that are listed twice, and weighs the new ones.
func (g *graph) settle() (added int) {
	nodes, old := len(g.demand), len(g.weight)
	next, order := make([]int32, nodes+1), make([]int32, len(g.from))
	for _, v := range g.from {
		next[v+1]++
	}
	for v := range nodes {
		next[v+1] += next[v]
	}
	for e, v := range g.from {
		order[next[v]] = int32(e)
		next[v]++
	}
	from, to := make([]int32, 0, len(order)), make([]int32, 0, len(order))
	weight, flow := make([]float64, 0, len(order)), make([]float64, 0, len(order))
	latest, distance := slices.Repeat([]int32{points.None}, nodes), g.Measure()
	for _, e := range order {
		u, v := g.from[e], g.to[e]
		if twin := latest[v]; twin != points.None && from[twin] == u {
			flow[twin] += g.flow[e]
			continue
		}
		w := g.penalty
		if int(e) < old {
			w = g.weight[e]
		} else if int(v) < len(g.mass) {
			w = max(distance(g.At(int(u)), g.At(int(v))), shortest)
		}
		latest[v] = int32(len(from))
		from, to, weight, flow = append(from, u), append(to, v), append(weight, w), append(flow, g.flow[e])
	}
	g.from, g.to, g.weight, g.flow = from, to, weight, flow
	return len(from) - old
}

// prune drops the idle edges of most slack, until about so many idle ones are left.
func (g *graph) prune(potential []float64, most int) {
	const stride = 16 // of the sample that finds the limit
	slack, sample := make([]float64, len(g.from)), make([]float64, 0, len(g.from)/stride+1)
	for e, u := range g.from {
		if v := g.to[e]; g.flow[e] != 0 || v == u+1 || int(v) == len(g.mass) {
			slack[e] = math.Inf(-1)
		} else if slack[e] = g.weight[e] - math.Abs(potential[u]-potential[v]); e%stride == 0 {
			sample = append(sample, slack[e])
		}
	}
	if len(sample) <= most/stride {
		return
	}
	slices.Sort(sample)
	kept := 0
	for e, s := range slack {
		if s <= sample[most/stride] {
			g.from[kept], g.to[kept], g.weight[kept], g.flow[kept] = g.from[e], g.to[e], g.weight[e], g.flow[e]
			kept++
		}
	}
	g.from, g.to, g.weight, g.flow = g.from[:kept], g.to[:kept], g.weight[:kept], g.flow[:kept]
}

// plan straightens the flow: each parcel goes directly from its source to its sink, which costs no more.
func (g *graph) plan(ctx context.Context) ([]network.Move, error) {
	hub, direct := len(g.mass), true
	var from, to []int32
	var weight, flow []float64
	for e, f := range g.flow {
		if f != 0 {
			u, v := int(g.from[e]), int(g.to[e])
			direct = direct && (v == hub && f*math.Copysign(1, g.mass[u]) > 0 ||
				v < hub && f > 0 && u < g.sources && v >= g.sources)
			from, to = append(from, g.from[e]), append(to, g.to[e])
			weight, flow = append(weight, g.weight[e]), append(flow, f)
		}
	}
	plan := make([]network.Move, 0, len(flow))
	deliver := func(source, sink int, amount, _ float64) {
		if max(source, sink) < hub && amount > 0 && (g.penalty == 0 || g.Distance(source, sink) < 2*g.penalty) {
			plan = append(plan, network.Move{From: source, To: sink, Amount: amount})
		}
	}
	if direct {
		for e, f := range flow {
			deliver(int(from[e]), int(to[e]), f, 0)
		}
		return plan, nil
	}
	support, err := network.FromColumns(len(g.demand), from, to, weight)
	if err == nil {
		err = decompose.Flow(ctx, support, g.demand, flow, deliver)
	}
	return plan, err
}
