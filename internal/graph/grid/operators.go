package grid

import (
	"fmt"
	"slices"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// Incidence returns B·W⁻¹ and its transpose, so that every edge has weight 1 and
// its flow is measured by its cost. The edge space is a copy of the box for each step.
func (b Box) Incidence(steps []Step) *ir.Incidence {
	size := b.Space.Size
	g := &ir.Incidence{
		Nodes: b.Space, Edges: &ir.Space{Name: "edges", Size: len(steps) * size},
		Weight: ir.Scalars.Fixed("weight", []float32{1}),
	}
	g.BTranspose = &ir.Matrix{Name: "Bᵀ", Rows: g.Edges, Cols: g.Nodes, Layout: ir.Stencil}
	for _, step := range steps {
		rule{b, reachOf(steps), b.index, func(p Point, add func(int, float64)) {
			if step.Grounds() {
				add(b.index(p), 1/step.Weight)
			} else if to := p.plus(step.Offset); b.has(to) {
				add(b.index(p), 1/step.Weight)
				add(b.index(to), -1/step.Weight)
			}
		}}.appendTo(g.BTranspose)
	}
	g.B = &ir.Matrix{Name: "B", Rows: g.Nodes, Cols: g.Edges, Layout: ir.Stencil}
	rule{b, reachOf(steps), b.index, func(p Point, add func(int, float64)) {
		for i, step := range steps {
			if b.has(p.plus(step.Offset)) {
				add(i*size+b.index(p), 1/step.Weight)
			}
			if from := p.minus(step.Offset); b.has(from) && !step.Grounds() {
				add(i*size+b.index(from), -1/step.Weight)
			}
		}
	}}.appendTo(g.B)
	return g
}

// Links writes the Laplacian with conductances 1/weight² as diagonal·I − links.
func (b Box) Links(name string, steps []Step) (links *ir.Matrix, diagonal float64) {
	diagonal, steps = Leak(steps), slices.DeleteFunc(slices.Clone(steps), Step.Grounds)
	for _, step := range steps {
		diagonal += 2 / (step.Weight * step.Weight)
	}
	links = &ir.Matrix{Name: name, Rows: b.Space, Cols: b.Space, Layout: ir.Stencil}
	rule{b, reachOf(steps), b.index, func(p Point, add func(int, float64)) {
		for _, step := range steps {
			for _, q := range [2]Point{p.plus(step.Offset), p.minus(step.Offset)} {
				if !b.has(q) {
					q = p
				}
				add(b.index(q), 1/(step.Weight*step.Weight))
			}
		}
	}}.appendTo(links)
	return links, diagonal
}

func reachOf(steps []Step) (reach int) {
	for _, step := range steps {
		for _, offset := range step.Offset {
			reach = max(reach, offset, -offset)
		}
	}
	return reach
}

// transferReach covers the clamping at a side and an odd extent's last, half-filled cell.
const transferReach = 2

// Transfers returns multilinear interpolation from a halved box, and its transpose.
func Transfers(depth int, fine, coarse Box) (prolong, restrict *ir.Matrix) {
	known := fine.coarser[coarse.Shape]
	if known == nil || known.Space != coarse.Space {
		known = &halving{Box: coarse}
		fine.coarser[coarse.Shape] = known
	}
	if known.prolong == nil {
		known.prolong, known.restrict = newTransfers(depth, fine, coarse)
	}
	return known.prolong, known.restrict
}

func newTransfers(depth int, fine, coarse Box) (prolong, restrict *ir.Matrix) {
	prolong = &ir.Matrix{Name: fmt.Sprint("P", depth), Rows: fine.Space, Cols: coarse.Space, Layout: ir.Stencil}
	restrict = &ir.Matrix{Name: fmt.Sprint("R", depth), Rows: coarse.Space, Cols: fine.Space, Layout: ir.Stencil}
	t := transferBetween(fine, coarse)
	if t[2].ratio() == 2 {
		prolong.Layout, restrict.Layout = ir.StencilUp, ir.StencilDown
	}
	down := func(p Point) int { return t.down(coarse, p) }
	up := func(p Point) int {
		return fine.index(Point{p[0] * t[0].ratio(), p[1] * t[1].ratio(), p[2] * t[2].ratio()})
	}
	rule{fine, transferReach, down, t.entries(coarse, axisTransfer.sources)}.appendTo(prolong)
	rule{coarse, transferReach, up, t.entries(fine, axisTransfer.targets)}.appendTo(restrict)
	return prolong, restrict
}

type transfer [3]axisTransfer

func transferBetween(fine, coarse Box) (t transfer) {
	for axis := range t {
		t[axis] = axisTransfer{fine: fine.Shape[axis], coarse: coarse.Shape[axis]}
	}
	return t
}

// down returns the index of the coarse point that covers a fine one.
func (t transfer) down(coarse Box, p Point) int {
	return coarse.index(Point{p[0] / t[0].ratio(), p[1] / t[1].ratio(), p[2] / t[2].ratio()})
}

// entries multiplies out the taps of the three axes.
func (t transfer) entries(input Box, taps func(axisTransfer, []tap, int) []tap) func(Point, func(int, float64)) {
	var zs, ys, xs []tap
	row := Point{-1}
	return func(p Point, add func(int, float64)) {
		if xs = taps(t[2], xs[:0], p[2]); row != (Point{p[0], p[1]}) {
			zs, ys, row = taps(t[0], zs[:0], p[0]), taps(t[1], ys[:0], p[1]), Point{p[0], p[1]}
		}
		for _, z := range zs {
			for _, y := range ys {
				first := input.index(Point{z.at, y.at})
				for _, x := range xs {
					add(first+x.at, z.share*y.share*x.share)
				}
			}
		}
	}
}

// axisTransfer interpolates between cell centres along one axis or, with a stagger of ±1, between
// the faces on that side of them.
type axisTransfer struct{ fine, coarse, stagger int }

type tap struct {
	at    int
	share float64
}

func (a axisTransfer) ratio() int {
	if a.fine == a.coarse {
		return 1
	}
	return 2
}

// sources appends the coarse points that a fine one is interpolated from.
func (a axisTransfer) sources(taps []tap, i int) []tap {
	switch {
	case a.ratio() == 1:
		return append(taps, tap{i, 1})
	case a.stagger == 2*(i%2)-1:
		return append(taps, tap{i / 2, 1})
	case a.stagger != 0:
		if other := i/2 - a.stagger; other >= 0 && other < a.coarse {
			taps = append(taps, tap{other, 0.5})
		}
		return append(taps, tap{i / 2, 0.5})
	}
	return append(taps, tap{i / 2, 0.75}, tap{min(max(i/2+2*(i%2)-1, 0), a.coarse-1), 0.25})
}

// targets is the transpose of sources.
func (a axisTransfer) targets(taps []tap, j int) []tap {
	var room [2]tap
	for i := max(0, j*a.ratio()-1); i < min(a.fine, j*a.ratio()+3); i++ {
		for _, source := range a.sources(room[:0], i) {
			if source.at == j {
				taps = append(taps, tap{i, source.share})
			}
		}
	}
	return taps
}
