package tsgpu_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/network"
)

func ExampleMinCostFlow() {
	g, err := network.FromArcs([]network.Arc{
		{From: 0, To: 1, Cost: 1, Capacity: network.AtMost(4)},
		{From: 1, To: 2, Cost: 1}, // no capacity
		{From: 0, To: 2, Cost: 5, Lower: 1, Capacity: network.AtMost(3)},
	})
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	result, err := tsgpu.MinCostFlow(ctx, g, []float64{6, 0, -6}, tsgpu.FlowOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Cost, result.Flow, result.Status)

	_, err = tsgpu.MinCostFlow(ctx, g, []float64{9, 0, -9}, tsgpu.FlowOptions{})
	if stuck, ok := errors.AsType[*tsgpu.InfeasibleError](err); ok {
		fmt.Println(stuck.Amount, "cannot leave", stuck.Cut)
	}
	// Output:
	// 18 [4 4 2] optimal
	// 2 cannot leave [0]
}
