package approx

import (
	"context"
	"slices"

	"github.com/tsgpu/tsgpu/internal/graph/minspan"
	"github.com/tsgpu/tsgpu/internal/paper/linear"
	"github.com/tsgpu/tsgpu/network"
)

// MST is the approximator that routes on a minimum spanning tree. Its α is the
// tree's true stretch, which is below n. It makes no random choice.
//
// A row of P is a tree edge's weight times the demand below it. Those sums come by
// pointer doubling, so P is ⌈log₂ depth⌉ factors of at most 2n entries each.
func MST(ctx context.Context, g *network.Graph, _ uint64) (Approximator, error) {
	if err := check(g); err != nil {
		return nil, err
	}
	tree := minspan.Of(ctx, g, 0)
	ancestor := make([]int32, g.Nodes())
	for v, up := range tree.Up {
		ancestor[v] = up.Node
	}
	var levels []linear.Level
	for len(levels) == 0 || slices.Max(ancestor) >= 0 {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		var spread *linear.Sparse
		spread, ancestor = double(ancestor)
		levels = append(levels, linear.Level{Spread: spread, Cost: make([]float64, g.Nodes())})
	}
	for _, v := range tree.Order[1:] {
		levels[len(levels)-1].Cost[v] = g.Edge(int(tree.Up[v].Edge)).Weight
	}
	return fromLevels(ctx, g, levels, true)
}

// double returns the factor that adds each node's sum to its ancestor's, and the
// ancestors twice as far up. −1 stands for none.
func double(ancestor []int32) (*linear.Sparse, []int32) {
	spread, farther := &linear.Sparse{Images: len(ancestor)}, slices.Clone(ancestor)
	for v, a := range ancestor {
		spread.Add(int32(v), 1)
		if a >= 0 {
			spread.Add(a, 1)
			farther[v] = ancestor[a]
		}
		spread.EndRow()
	}
	return spread, farther
}
