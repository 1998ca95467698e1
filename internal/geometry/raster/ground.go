package raster

import (
	"cmp"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/geometry/stencil"
	"github.com/tsgpu/tsgpu/internal/proof/gap"
	"github.com/tsgpu/tsgpu/network"
)

// The metrics.
const (
	L1   = "l1"
	LInf = "linf"
	L2   = "l2"
)

// Options are the fields of tsgpu.EMDOptions that shape the lattice.
type Options struct {
	Metric  string
	Stencil int
	Spacing []float64
	Eps     float64
	Exact   bool
	Terrain bool // pixels have prices, and the lattice's own distance is the one asked for
}

const (
	// stretchShare of ε may go to the stencil. Edges grow as 1/√stretch or
	// faster, while the booster's steps grow only slowly as its own share shrinks.
	stretchShare = 0.9
	// maxChosenSteps keeps memory linear in the pixels when the stencil is our
	// choice. It admits gap.DefaultL2 on voxels five times as deep as wide.
	maxChosenSteps = 512
	// maxStencilEdges keeps a wide stencil's solve within several gigabytes.
	maxStencilEdges = 1 << 26
	// maxSpacing bounds a pixel's size and its inverse, so that squares stay in range.
	maxSpacing = 1e100
)

var norms = map[string]stencil.Norm{L1: stencil.Manhattan, LInf: stencil.Chebyshev, L2: stencil.Euclidean}

// Ground is a metric as a lattice renders it.
type Ground struct {
	Steps   []network.Step
	Spacing []float64 // a pixel's size along each axis
	Stretch float64   // the most by which a lattice path exceeds the true distance, as a ratio
	Eps     float64   // the gap to reach, stretch included; 0 for the optimum
	Widened bool      // Eps is more than the default, to suit the stencil asked for
}

// NewGround returns the steps that render a metric on a shape, closely enough for the gap asked for.
func NewGround(shape []int, options Options) (Ground, error) {
	options.Metric = cmp.Or(options.Metric, L1)
	request, err := stencilRequest(shape, options)
	if err != nil {
		return Ground{}, err
	}
	g, err := groundFor(request, options)
	g.Spacing = request.Spacing
	return g, err
}

func groundFor(request stencil.Request, options Options) (Ground, error) {
	switch {
	case options.Terrain:
		return terrainGround(request, options)
	case neighboursSuffice(options.Metric, request):
		request.Shape = slices.Repeat([]int{2}, len(request.Shape))
		if options.Metric == L2 {
			request.Norm = stencil.Manhattan // the same on a line, and takes no diagonals
		}
		s, _ := stencil.Build(request) // a single cell is within any budget
		return Ground{Steps: s.Steps, Stretch: 1, Eps: options.target()}, nil
	case options.Stencil > 0:
		return givenGround(request, options)
	}
	return fittedGround(request, options.target())
}

// target returns the gap asked for.
func (o Options) target() float64 {
	switch {
	case o.Exact:
		return 0
	case o.Metric == L2 && !o.Terrain:
		return cmp.Or(o.Eps, gap.DefaultL2)
	}
	return cmp.Or(o.Eps, gap.Default)
}

func stencilRequest(shape []int, options Options) (r stencil.Request, err error) {
	r = stencil.Request{
		Shape: shape, Spacing: options.Spacing, Norm: norms[options.Metric],
		Reach: math.MaxInt, MaxSteps: maxChosenSteps, MaxEdges: maxStencilEdges,
	}
	if len(r.Spacing) == 0 {
		r.Spacing = []float64{1}
	}
	if len(r.Spacing) == 1 {
		r.Spacing = slices.Repeat(r.Spacing, len(shape))
	}
	switch {
	case r.Norm == nil:
		err = fault.Input("unknown metric %q; use l1, linf or l2", options.Metric)
	case options.Stencil < 0:
		err = fault.Input("stencil is %d; it must be at least 1", options.Stencil)
	case options.Stencil > 0 && options.Metric != L2:
		err = fault.Input("a stencil applies to the l2 metric, not to %s", options.Metric)
	case !(options.Eps >= 0 && options.Eps <= math.MaxFloat64):
		err = fault.Input("eps is %g; it must be finite and not negative", options.Eps)
	case len(r.Spacing) != len(shape):
		err = fault.Input("spacing has %d values but the images are %s; give one for each axis", len(r.Spacing),
			shapeText(shape))
	case !(slices.Min(r.Spacing) >= 1/maxSpacing && slices.Max(r.Spacing) <= maxSpacing):
		err = fault.Input("spacing is %v; each value must lie between %g and %g", options.Spacing, 1/maxSpacing, maxSpacing)
	}
	return r, err
}

// neighboursSuffice reports whether steps between adjacent pixels give the metric exactly.
func neighboursSuffice(metric string, r stencil.Request) bool {
	var sizes []float64
	for axis, extent := range r.Shape {
		if extent > 1 {
			sizes = append(sizes, r.Spacing[axis])
		}
	}
	return metric == L1 || len(sizes) <= 1 || metric == LInf && slices.Min(sizes) == slices.Max(sizes)
}

// terrainGround joins neighbours only, since a longer step could leap a wall. It keeps a
// diagonal that is no shorter than a detour, as the detour may cost more.
func terrainGround(r stencil.Request, options Options) (Ground, error) {
	if options.Stencil > 1 {
		return Ground{}, fault.Input("stencil %d would step over pixels and their costs; a cost raster joins only neighbours",
			options.Stencil)
	}
	r.Shape, r.Slack = slices.Repeat([]int{2}, len(r.Shape)), -1
	if options.Metric == L1 {
		r.Slack = 0
	}
	s, _ := stencil.Build(r) // a single cell is within any budget
	return Ground{Steps: s.Steps, Stretch: 1, Eps: options.target()}, nil
}

// givenGround takes every useful step within the reach that the user named.
func givenGround(r stencil.Request, options Options) (Ground, error) {
	r.Reach, r.MaxSteps = options.Stencil, math.MaxInt
	s, affordable := stencil.Build(r)
	if !affordable {
		return Ground{}, fault.Input("stencil %d needs over %d edges on %s pixels; use a smaller one",
			options.Stencil, maxStencilEdges, shapeText(r.Shape))
	}
	g := Ground{Steps: s.Steps, Stretch: s.Stretch, Eps: options.target()}
	if roomy := s.Stretch*(1+gap.Default) - 1; options.Eps == 0 && !options.Exact && roomy > g.Eps {
		g.Eps, g.Widened = roomy, true
	}
	if s.Stretch-1 > max(g.Eps, gap.Optimal) {
		return Ground{}, fault.Input(
			"stencil %d stretches distances by up to %.3g%%, so eps %g is out of reach; use a wider stencil, or eps %g or more",
			options.Stencil, 100*(s.Stretch-1), g.Eps, roundAbove(s.Stretch-1))
	}
	return g, nil
}

// fittedGround takes the fewest steps that leave room in eps for the solver.
func fittedGround(r stencil.Request, eps float64) (Ground, error) {
	for tried := eps; tried <= max(eps, 10); tried = roundAbove(max(tried, gap.Optimal)) {
		r.Slack = stretchShare * tried
		s, affordable := stencil.Build(r)
		if affordable && s.Stretch-1 <= max(eps, gap.Optimal) {
			return Ground{Steps: s.Steps, Stretch: s.Stretch, Eps: eps}, nil
		}
		if affordable {
			return Ground{}, fault.Input("no affordable stencil reaches eps %g on %s pixels; the best that can be had is eps %g",
				eps, shapeText(r.Shape), tried)
		}
	}
	return Ground{}, fault.Input("no stencil is affordable on %s pixels; use the l1 metric or smaller images",
		shapeText(r.Shape))
}

// roundAbove returns the least round number (1, 1.5, 2, 3 … 9 times a power of ten) above x.
func roundAbove(x float64) float64 {
	for exponent := int(math.Floor(math.Log10(x))); ; exponent++ {
		for _, tenths := range []float64{10, 15, 20, 30, 40, 50, 60, 70, 80, 90} {
			if round := tenths / math.Pow10(1-exponent); round > x {
				return round
			}
		}
	}
}

// Spacing returns the size of an image's pixels along each axis, given no size, one for all or one for each.
func Spacing(m Image, given []float64) ([]float64, error) {
	m.Name = cmp.Or(m.Name, "the image")
	if err := m.checkShape(); err != nil {
		return nil, err
	}
	r, err := stencilRequest(m.Shape, Options{Metric: L2, Spacing: given})
	return r.Spacing, err
}
