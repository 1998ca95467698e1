package presolve

import (
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/graph/convex"
)

// Restrict maps a point on the arcs to each part. Either slice may be nil, and then is so for the parts.
func (r *ArcReduction) Restrict(at convex.Point) (points []convex.Point) {
	flow, potential := r.prepared.toBase(at.Flow, at.Potential)
	for _, step := range r.steps {
		if flow != nil {
			flow[step.in] = turned(flow[step.in], step.inTurned) - step.base
		}
	}
	for i := range r.Parts {
		points = append(points, convex.Point{Flow: picked(flow, r.edges[i]), Potential: picked(potential, r.nodes[i])})
	}
	return points
}

// MarkHub adds a node of the user's graph to the Hubs of its part, unless it has been eliminated.
func (r *ArcReduction) MarkHub(node int32) {
	base := int32(slices.Index(r.prepared.userNode, node))
	for i, p := range r.Parts {
		if at, found := slices.BinarySearch(r.nodes[i], base); found {
			p.Hubs = append(p.Hubs, int32(at))
		}
	}
}

func picked(values []float64, indices []int32) []float64 {
	if values == nil {
		return nil
	}
	some := make([]float64, len(indices))
	for k, i := range indices {
		some[k] = values[i]
	}
	return some
}

func turned(flow float64, turn bool) float64 {
	if turn {
		return 0 - flow
	}
	return flow
}

// Expand maps the parts' points back to the arcs. A nil slice counts as zeros. Optimal points give an
// optimal one, in which an idle edge changes the potential no more than it must.
func (r *ArcReduction) Expand(points []convex.Point) (at convex.Point) {
	flow, potential := pages.Make[float64](len(r.From)), pages.Make[float64](len(r.Demand))
	for i, part := range points {
		for k, f := range part.Flow {
			flow[r.edges[i][k]] = f
		}
		for k, p := range part.Potential {
			potential[r.nodes[i][k]] = p
		}
	}
	for _, step := range slices.Backward(r.steps) {
		size := math.Abs(flow[step.in]) + math.Abs(step.base) + math.Abs(step.demand)
		in := snapped(step.price, flow[step.in]+step.base, size)
		below, above := step.price.Slopes(in)
		level := potential[step.before]
		low, high := level-above, level-below
		if step.out != none {
			out := snapped(r.Price[step.out], in+step.demand, size)
			below, above := r.Price[step.out].Slopes(out)
			level = min(max(level, potential[step.after]+below), potential[step.after]+above)
			flow[step.out] = turned(out, step.outTurned)
		}
		flow[step.in], potential[step.node] = turned(in, step.inTurned), min(max(level, low), high)
	}
	at.Flow, at.Potential = r.prepared.fromBase(flow, potential)
	return at
}

// snapped returns the kink that a flow was meant to be at, if it was made from numbers of some size.
func snapped(price convex.Price, flow, size float64) float64 {
	near := min(4*lastDigits*size, 0.5) // a whole unit is never rounding
	for _, kink := range [...]float64{0, price.Low, price.High} {
		if math.Abs(flow-kink) < near {
			return kink
		}
	}
	return price.Clamp(flow)
}
