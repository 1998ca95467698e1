package forest

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
	"github.com/tsgpu/tsgpu/network"
)

// randomFlow returns a flow in whole numbers and the demand that it routes.
func randomFlow(g *network.Graph, seed uint64) (flow, demand []float64) {
	rng := rand.New(rand.NewPCG(seed, 0))
	flow, demand = make([]float64, g.Edges()), make([]float64, g.Nodes())
	for i := range flow {
		flow[i] = float64(rng.IntN(11) - 5)
		demand[g.Edge(i).From] += flow[i]
		demand[g.Edge(i).To] -= flow[i]
	}
	return flow, demand
}

func TestCancelCyclesLeavesAForestAtNoMoreCost(t *testing.T) {
	for seed := range uint64(2000) {
		spec := testgraph.Random(seed, 60)
		g, _ := spec.Build()
		flow, demand := randomFlow(g, seed)
		before := testgraph.Cost(g, flow)
		if err := errors.Join(CancelCycles(t.Context(), g, flow), testgraph.CheckBasic(g, demand, flow)); err != nil {
			t.Fatalf("%v: %v", spec, err)
		}
		if after := testgraph.Cost(g, flow); after > before*(1+1e-14) {
			t.Fatalf("%v: the cost rose from %v to %v", spec, before, after)
		}
	}
}

func TestCancelledFlowStillRoutes(t *testing.T) {
	g, _ := testgraph.Spec{Family: testgraph.Expander, Nodes: 20000, Weights: testgraph.UnitWeights}.Build()
	flow, demand := randomFlow(g, 1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := CancelCycles(ctx, g, flow); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
	if err := testgraph.CheckRoutes(g, demand, flow); err != nil {
		t.Error(err)
	}
}
