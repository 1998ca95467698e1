package multilevel

import "github.com/tsgpu/tsgpu/internal/ir"

// Variants returns hierarchies with no entries that have, between them, each kind of
// level that a Builder makes, first, last and beside each other kind. They are for
// generating kernels.
func Variants(nodes *ir.Space) []*Hierarchy {
	const plain, smooth = ir.Signed, ir.Weighted
	var all []*Hierarchy
	for _, transfers := range [][]ir.Layout{
		{}, {plain, plain}, {plain, smooth, smooth, plain, plain}, {smooth, plain, smooth},
	} {
		h, space, contracted := &Hierarchy{}, nodes, true
		for depth := range len(transfers) + 1 {
			zeros := make([]float32, space.Size)
			l := newLevel(depth, space, noEntries(space), zeros, zeros, contracted)
			if depth < len(transfers) {
				space = l.connect(depth, noEntries(space), noEntries(&ir.Space{}), transfers[depth])
				contracted = contracted && transfers[depth] == plain
			}
			h.levels = append(h.levels, l)
		}
		all = append(all, h)
	}
	return all
}

func noEntries(space *ir.Space) *rows { return &rows{Start: make([]int32, space.Size+1)} }
