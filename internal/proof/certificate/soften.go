package certificate

import (
	"math"

	"github.com/tsgpu/tsgpu/network"
)

// Soften shares each edge's violation between its two ends, in a sweep each way. An
// envelope moves only one end, and with it every node downstream, so the bound is
// better if scattered violations are evened out first.
func Soften(g *network.Graph, potential []float64) {
	from, to, weight := g.Columns()
	share := func(e int) {
		fall := potential[from[e]] - potential[to[e]]
		excess := math.Abs(fall) - weight[e]
		half := math.Copysign((excess+math.Abs(excess))/4, fall)
		potential[from[e]] -= half
		potential[to[e]] += half
	}
	for e := range weight {
		share(e)
	}
	for e := len(weight) - 1; e >= 0; e-- {
		share(e)
	}
}
