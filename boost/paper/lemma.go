package paper

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tsgpu/tsgpu/mw"
	"github.com/tsgpu/tsgpu/network"
)

// trial is one use of the boosting lemma: the feasibility task with A = W⁻¹Bᵀ,
// b = −d/guess and γ = 0.
type trial struct {
	// routing is a flow whose divergence is the demand d. Unlike d's sums over
	// nodes, it keeps its meaning at every scale of the weights.
	routing    []float64
	guess, eps float64
	maxRounds  int
	// start is an earlier outcome's sum, or nil for the paper's start at 0.
	start []float64
}

// outcome is how a trial ended. mw.Solved is the lemma's first case: the potentials
// reach the guess. mw.OracleFailed is its second: the flow guess·W⁻¹p costs at most
// the guess, and leaves a demand that costs at most eps·guess.
type outcome struct {
	status mw.Status
	rounds int
	// sum is the iterate φ, in the loop's own coordinates.
	sum     []float64
	slope   []float64 // W⁻¹Bᵀφ
	weights []float64 // p
}

// loop runs trials with one approximator on one graph.
type loop interface {
	run(ctx context.Context, t trial) (outcome, error)
}

// divergence returns Bf.
func divergence(g *network.Graph, flow []float64) []float64 {
	from, to, _ := g.Columns()
	demand := make([]float64, g.Nodes())
	for e, f := range flow {
		demand[from[e]] += f
		demand[to[e]] -= f
	}
	return demand
}

// weighted returns Wf.
func weighted(g *network.Graph, flow []float64) []float64 {
	_, _, weight := g.Columns()
	return floats.MulTo(make([]float64, len(flow)), weight, flow)
}

// flowOf returns guess·W⁻¹p.
func flowOf(g *network.Graph, guess float64, p []float64) []float64 {
	_, _, weight := g.Columns()
	flow := make([]float64, len(p))
	for e, w := range weight {
		flow[e] = guess * p[e] / w
	}
	return flow
}

// rounding is the error allowed for in a difference of potentials, relative to their size.
const rounding = 0x1p-50

// slopeOf sets slope to W⁻¹Bᵀφ, less what may be rounding.
func slopeOf(g *network.Graph, potential, slope []float64) {
	from, to, weight := g.Columns()
	for e, w := range weight {
		a, b := potential[from[e]], potential[to[e]]
		slope[e] = math.Copysign(max(math.Abs(a-b)-rounding*math.Abs(a), 0), a-b) / w
	}
}
