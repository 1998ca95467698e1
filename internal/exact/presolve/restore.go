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
		in := rounded{step.price, flow[step.in] + step.base, min(4*lastDigits*size, 0.5)} // a unit is never rounding
		out, level := in, potential[step.before]
		if step.out != none {
			out.Price, out.flow = r.Price[step.out], in.flow+step.demand
			below, above := out.slopes()
			level = min(max(level, potential[step.after]+below), potential[step.after]+above)
		}
		below, above := in.slopes()
		level = min(max(level, potential[step.before]-above), potential[step.before]-below)
		flow[step.in], potential[step.node] = turned(in.under(potential[step.before]-level), step.inTurned), level
		if step.out != none {
			flow[step.out] = turned(out.under(level-potential[step.after]), step.outTurned)
		}
	}
	at.Flow, at.Potential = r.prepared.fromBase(flow, potential)
	return at
}

// rounded is an edge's flow, known only to within some doubt. It may be meant for any kink that near.
type rounded struct {
	convex.Price
	flow, doubt float64
}

// slopes returns the subdifferential over all the flows that may be meant.
func (r rounded) slopes() (below, above float64) {
	below, _ = r.Slopes(r.flow - r.doubt)
	_, above = r.Slopes(r.flow + r.doubt)
	return below, above
}

// under returns the kink, if one is near, that suits a fall in potential, and otherwise the flow.
func (r rounded) under(fall float64) float64 {
	low, high := r.flow-r.doubt <= r.Low, r.flow+r.doubt >= r.High
	switch {
	case high && fall > r.Ahead:
		return r.High
	case low && fall < -r.Back:
		return r.Low
	case math.Abs(r.flow) <= r.doubt:
		return 0
	}
	return r.Clamp(r.flow)
}
