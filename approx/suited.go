package approx

import (
	"context"

	"github.com/tsgpu/tsgpu/network"
)

// goodAlpha is about what Nets reaches on small graphs, so a cheaper build that meets it is kept.
// `tsgpu bench boosting` lists each approximator's α.
const goodAlpha = 20

// suited tries the builds from the cheapest on, and keeps the one of least α: a spanning tree
// suits graphs that are nearly trees, and Sherman's operator suits lattices.
func suited(ctx context.Context, g *network.Graph, seed uint64) (best Approximator, err error) {
	if err := check(g); err != nil {
		return nil, err
	}
	builders := []Builder{MST, Nets}
	if _, isLattice := latticeEmbedding(g); isLattice {
		builders = []Builder{Sherman, Nets}
	}
	for _, build := range builders {
		var a Approximator
		if a, err = build(ctx, g, seed); err == nil && (best == nil || a.Alpha() < best.Alpha()) {
			best = a
		}
		if ctx.Err() != nil || best != nil && best.Alpha() <= goodAlpha {
			break
		}
	}
	if best == nil {
		return nil, err
	}
	return best, ctx.Err()
}
