package certificate

import (
	"errors"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
	"github.com/tsgpu/tsgpu/internal/graph/dijkstra"
	"github.com/tsgpu/tsgpu/network"
)

const (
	// lastDigits is the share of the largest potential by which an arc may stay too
	// steep. Around a cycle of cost 0 with a negative arc, float64 may have no potentials that fit.
	lastDigits = 0x1p-46
	// grossRounding is the share of Σ|cost·flow| within which the bounds have met.
	grossRounding = 0x1p-49
	// goodEnough is the gap at which lowering the potentials cannot change a status.
	goodEnough = 0x1p-40
	// envelopeScans is the most scans per node for an envelope, which negative arcs could prolong for ever.
	envelopeScans = 16
)

// SealArcs makes a certificate on a directed graph, or fails if the flow breaks a limit or misses the
// demand. It may lower the potentials in place. The lower bound is −Inf if they prove none.
func SealArcs(g *network.Digraph, demand, flow, potential []float64) (Certificate, error) {
	c := g.Columns()
	var cost compensated.Sum
	gross := 0.0
	for i, f := range flow {
		if low, high := c.Limits(i); !(low <= f && f <= high) {
			return Certificate{}, errors.New("internal error: the flow found breaks a limit")
		}
		if f != 0 {
			if c.IsTwoWay(i) {
				f = math.Abs(f)
			}
			cost.AddProduct(c.Cost[i], f)
			gross += math.Abs(c.Cost[i] * f)
		}
	}
	if misses(c.From, c.To, demand, flow, lastDigits) {
		return Certificate{}, errors.New("internal error: the flow found does not route the demand")
	}
	best := Certificate{Flow: flow, Potential: potential, Cost: cost.Value()}
	copyFinite(potential, potential, 1, 0)
	best.LowerBound = dualValue(&c, demand, nil, potential)
	if !(best.Cost-best.LowerBound <= goodEnough*math.Abs(best.Cost)) {
		best.LowerBound = BoundArcs(g, demand, flow, potential)
	}
	if best.Cost-best.LowerBound <= grossRounding*gross && gross > 2*math.Abs(best.Cost) {
		best.LowerBound = best.Cost
	}
	return best, nil
}

// BoundArcs returns the lower bound that potentials prove, or −Inf. If it gains by that, it first lowers
// them in place until no arc is too steep that the guide leaves room on. The guide is any flow near the optimum.
func BoundArcs(g *network.Digraph, demand, guide, potential []float64) float64 {
	c := g.Columns()
	copyFinite(potential, potential, 1, 0)
	lowered := slices.Clone(potential)
	if !lowerOnArcs(&c, guide, lowered) {
		return dualValue(&c, demand, guide, potential)
	}
	before, after := dualValue(&c, demand, nil, potential), dualValue(&c, demand, nil, lowered)
	if before >= after {
		return before
	}
	copy(potential, lowered)
	return after
}

// dualValue returns ⟨d,φ⟩ + Σ min(low·r, high·r), where r is the reduced cost. Given a flow, an arc that
// is too steep only in the last digits pays for that flow, and not for its capacity.
func dualValue(c *network.ArcColumns, demand, flow, potential []float64) float64 {
	var value compensated.Sum
	forgiven := 0.0
	if flow != nil {
		forgiven = lastDigits * Largest(potential)
	}
	for v, d := range demand {
		if d != 0 {
			value.AddProduct(d, potential[v])
		}
	}
	for i, cost := range c.Cost {
		p, q := potential[c.From[i]], potential[c.To[i]]
		low, high := c.Limits(i)
		if c.IsTwoWay(i) {
			p, q, low = max(p, q), min(p, q), 0
		}
		if low == 0 && p-q < cost { // rounding keeps the order
			continue
		}
		fall, lost := compensated.TwoSum(p, -q)
		reduced, rest := compensated.TwoSum(cost, -fall)
		limit := low
		if rest -= lost; reduced+rest < -forgiven {
			limit = high
		} else if reduced+rest < 0 {
			limit = min(math.Abs(flow[i]), high)
		}
		if math.IsInf(limit, 1) {
			return math.Inf(-1)
		}
		value.AddProduct(limit, reduced)
		value.Add(limit * rest)
	}
	if !(math.Abs(value.Value()) <= math.MaxFloat64) {
		return math.Inf(-1)
	}
	return value.Value()
}

// lowerOnArcs lowers the tail of each arc with room until the arc is not too steep, rounding down.
// It reports whether that has come to an end.
func lowerOnArcs(c *network.ArcColumns, flow, potential []float64) bool {
	search := dijkstra.Over(potential)
	for i, cost := range c.Cost {
		tail, head := c.From[i], c.To[i]
		if c.IsTwoWay(i) && potential[tail] < potential[head] {
			tail, head = head, tail
		}
		if potential[tail]-potential[head] >= cost && isOpen(c, i, flow[i], tail == c.From[i]) {
			search.Offer(tail, compensated.SumDown(potential[head], cost))
		}
	}
	var entering *adjacency.List
	for range envelopeScans * len(potential) {
		v, ok := search.Next()
		if !ok {
			return true
		}
		if entering == nil {
			entering = arcsInto(c, len(potential))
		}
		for _, arc := range entering.At(v) {
			if i := int(arc.Edge); isOpen(c, i, flow[i], c.To[i] == v) {
				search.Offer(arc.Node, compensated.SumDown(potential[v], c.Cost[i]))
			}
		}
	}
	return false
}

// arcsInto lists the arcs that can bring flow to each node, and perhaps others.
func arcsInto(c *network.ArcColumns, nodes int) *adjacency.List {
	if slices.Contains(c.TwoWay, true) {
		return adjacency.BothWays(nodes, c.From, c.To)
	}
	return adjacency.Leaving(nodes, c.To, c.From)
}

// isOpen reports whether arc i can take more flow at its cost, ahead or back.
func isOpen(c *network.ArcColumns, i int, flow float64, ahead bool) bool {
	low, high := c.Limits(i)
	if ahead {
		return flow < high
	}
	return flow > low && c.IsTwoWay(i)
}
