// Package stencil chooses the steps of a lattice so that its shortest paths
// follow a norm, and measures how closely they do.
package stencil

import (
	"math"

	"github.com/tsgpu/tsgpu/network"
)

// Norm gives the length of a vector with no negative coordinate.
type Norm func(z, y, x float64) float64

// Manhattan is the ℓ1 norm.
func Manhattan(z, y, x float64) float64 { return z + y + x }

// Chebyshev is the ℓ∞ norm.
func Chebyshev(z, y, x float64) float64 { return max(z, y, x) }

// Euclidean is the ℓ2 norm.
func Euclidean(z, y, x float64) float64 { return math.Sqrt(z*z + y*y + x*x) }

// tieSlack keeps rounding from passing for a detour.
const tieSlack = 1e-12

// Request describes a box of one to three axes and the stencil wanted on it.
type Request struct {
	Shape   []int
	Spacing []float64
	Norm    Norm
	// Slack is the detour, as a share of the length, that is not worth a step.
	Slack float64
	// Reach is the longest step along an axis.
	Reach int
	// MaxSteps and MaxEdges are the budget.
	MaxSteps, MaxEdges int
	// Cancelled, if set, is asked before each row whether to give up.
	Cancelled func() bool
}

// Stencil is a set of steps, each weighing its length.
type Stencil struct {
	Steps []network.Step
	// Stretch bounds, over all pairs of points in the box, the ratio of the
	// shortest path to the norm.
	Stretch float64
}

// Build returns the greedy spanner of the box, or false if it is over budget.
// It visits each displacement after all that it can be cut into, and makes it a
// step if the steps so far take too long a detour. That one sweep also finds the
// stretch, in time proportional to the lattice's edges.
func Build(r Request) (Stencil, bool) {
	b := builder{Request: r, extent: vector{1, 1, 1}, stretch: 1}
	copy(b.extent[3-len(r.Shape):], r.Shape)
	copy(b.spacing[3-len(r.Shape):], r.Spacing)
	b.distance = make([]float64, 0, b.extent[0]*b.extent[1]*b.extent[2])
	for z := range b.extent[0] {
		for y := range b.extent[1] {
			if r.Cancelled != nil && r.Cancelled() || !b.sweepRow(z, y) {
				return Stencil{}, false
			}
		}
	}
	longestPath := b.extent[0] + b.extent[1] + b.extent[2] // each addition along it may round
	return Stencil{Steps: b.steps, Stretch: b.stretch * (1 + float64(longestPath)*0x1p-53)}, true
}

type vector [3]int

// move is a step with no negative coordinate; it stands for its mirror images too.
type move struct {
	offset vector
	length float64
}

type builder struct {
	Request
	extent   vector
	spacing  [3]float64
	distance []float64 // from the origin, of the points swept so far
	moves    []move
	steps    []network.Step
	edges    int
	stretch  float64
}

func (b *builder) sweepRow(z, y int) bool {
	row := b.enterRow(z, y)
	for x := range row {
		if z+y+x == 0 {
			row[x] = 0
			continue
		}
		if x > 0 { // the only move within a row is the unit one
			row[x] = min(row[x], row[x-1]+b.spacing[2])
		}
		length := b.Norm(float64(z)*b.spacing[0], float64(y)*b.spacing[1], float64(x)*b.spacing[2])
		if z+y+x == 1 || z+y > 0 && row[x] > length*(1+b.Slack+tieSlack) && max(z, y, x) <= b.Reach {
			row[x] = length
			b.add(move{vector{z, y, x}, length})
			if len(b.steps) > b.MaxSteps || b.edges > b.MaxEdges {
				return false
			}
		}
		if ratio := row[x] / length; ratio > b.stretch {
			b.stretch = ratio
		}
	}
	return true
}

// enterRow appends a row of distances, by the best move from an earlier row.
func (b *builder) enterRow(z, y int) []float64 {
	width := b.extent[2]
	b.distance = b.distance[:len(b.distance)+width]
	row := b.distance[len(b.distance)-width:]
	for x := range row {
		row[x] = math.Inf(1)
	}
	for _, m := range b.moves {
		o := m.offset
		if o[0]+o[1] == 0 || o[1] > y {
			continue
		}
		earlier := b.distance[((z-o[0])*b.extent[1]+y-o[1])*width:]
		for x, d := range earlier[:width-o[2]] {
			if d+m.length < row[x+o[2]] {
				row[x+o[2]] = d + m.length
			}
		}
	}
	return row
}

// add records a move, and as steps one of each opposite pair of its mirror images.
func (b *builder) add(m move) {
	b.moves = append(b.moves, m)
	images, edges, leading := []vector{m.offset}, 1, true
	for axis, offset := range m.offset {
		edges *= b.extent[axis] - offset
		if offset != 0 && !leading {
			for _, image := range images {
				image[axis] = -offset
				images = append(images, image)
			}
		}
		leading = leading && offset == 0
	}
	for _, image := range images {
		b.steps = append(b.steps, network.Step{Offset: image[3-len(b.Shape):], Weight: m.length})
		b.edges += edges
	}
}
