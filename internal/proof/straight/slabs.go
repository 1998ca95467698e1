package straight

import (
	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/network"
)

// borderLoss is about the pixels that a parcel loses by landing on both sides of a slab's border,
// doubled so that borders take half the tolerance at most.
const borderLoss = 0.75

// slabs cuts the box along its first axis, for threads to straighten side by side. Their number depends
// on the tolerance, never on the threads.
type slabs []*straightener

func newSlabs(b Box, tolerance float64) slabs {
	axis := b.Axes()[0]
	extent := b.Shape[axis]
	count := max(1, int(float64(extent)*b.Spacing[axis]/b.Coarsest()*tolerance/borderLoss))
	shared, all := newMarks(b.Pixels()), make(slabs, count)
	for i := range all {
		layer := b.Pixels() / extent
		all[i] = newStraightener(b, shared, i*extent/count*layer, (i+1)*extent/count*layer, tolerance)
	}
	return all
}

// prepare gives each slab the flow, and its share of the memory for moves, which it returns.
func (all slabs) prepare(at *Point, memory []network.Move) []network.Move {
	most := len(at.Lanes) + 1 // for a pixel
	if size := most * all[0].Pixels(); cap(memory) < size {
		memory = pages.Make[network.Move](size) // what is never written takes no room
	}
	for _, s := range all {
		s.prepare(at, memory[most*s.begin:most*s.begin:most*s.end])
	}
	return memory
}

// gather returns the slabs' moves, at the front of their memory, and their cost.
func (all slabs) gather(memory []network.Move) (moves []network.Move, cost float64) {
	var total compensated.Sum
	moves = memory[:0]
	for _, s := range all {
		moves = append(moves, s.moves...)
		total.AddSum(s.cost)
	}
	return moves, total.Value()
}
