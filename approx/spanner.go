package approx

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
	"github.com/tsgpu/tsgpu/network"
)

// spannerPhases is Baswana and Sen's k: the stretch is at most 2k − 1, with
// O(k·n^(1+1/k)) edges expected. A larger k saves few edges and costs rounds.
const spannerPhases = 3

// Spanner returns the approximator that runs inner on a Baswana–Sen spanner of
// stretch β = 5. Its factor is inner's times β; if inner is linear, it is computed
// afresh, and may be less.
func Spanner(inner Builder) Builder { return compose(baswanaSen, inner) }

// clustering is a spanner under construction.
type clustering struct {
	arcs *adjacency.List // lightest first, ties by edge number
	// cluster has each node's centre, or −1 once all its edges are settled.
	cluster       []int32
	kept, settled []bool // by edge; a settled one is kept or has a short detour
	linked        []bool // scratch, by centre
}

func baswanaSen(ctx context.Context, g *network.Graph, seed uint64) (*network.Graph, float64, error) {
	n, random := g.Nodes(), newRandom(seed)
	c := clustering{
		arcs: newSearcher(ctx, g).arcs, cluster: make([]int32, n),
		kept: make([]bool, g.Edges()), settled: make([]bool, g.Edges()), linked: make([]bool, n),
	}
	for v := range c.cluster {
		c.cluster[v] = int32(v)
	}
	for phase := 1; phase <= spannerPhases && ctx.Err() == nil; phase++ {
		sampled := make([]bool, n)
		for centre := range sampled {
			sampled[centre] = phase < spannerPhases && random.Float64() < math.Pow(float64(n), -1.0/spannerPhases)
		}
		c.grow(g, sampled)
	}
	if ctx.Err() != nil {
		return nil, 0, ctx.Err()
	}
	var b network.Builder
	for range n {
		b.AddNode()
	}
	for e, kept := range c.kept {
		if edge := g.Edge(e); kept {
			b.AddEdge(edge.From, edge.To, edge.Weight)
		}
	}
	h, err := b.Build()
	return h, 2*spannerPhases - 1, err
}

// grow runs a phase: only the sampled clusters go on, and the others' nodes join them or leave.
func (c *clustering) grow(g *network.Graph, sampled []bool) {
	next := slices.Clone(c.cluster)
	for v, centre := range c.cluster {
		if centre >= 0 && !sampled[centre] {
			next[v] = c.join(int32(v), sampled)
		}
	}
	c.cluster = next
	from, to, _ := g.Columns()
	for e, u := range from {
		c.settled[e] = c.settled[e] || next[u] == next[to[e]]
	}
}

// join keeps v's lightest edge to each neighbouring cluster, up to the first that is
// sampled, and returns that one or −1. The other edges to those clusters are settled.
func (c *clustering) join(v int32, sampled []bool) (joined int32) {
	joined = -1
	var linked []int32
	for _, arc := range c.arcs.At(v) {
		if c.settled[arc.Edge] {
			continue
		}
		centre := c.cluster[arc.Node]
		if joined < 0 && !c.linked[centre] {
			c.kept[arc.Edge], c.linked[centre], linked = true, true, append(linked, centre)
			if sampled[centre] {
				joined = centre
			}
		}
		c.settled[arc.Edge] = c.linked[centre]
	}
	for _, centre := range linked {
		c.linked[centre] = false
	}
	return joined
}
