// Command released is a user's program, written against release 8af42c5. It must build and pass
// unchanged with every later one; .ci/outsider runs it from another module.
package main

import (
	"context"
	"errors"
	"log"
	"math"
	"slices"
	"time"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/approx"
	"github.com/tsgpu/tsgpu/mw"
	"github.com/tsgpu/tsgpu/network"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return value
}

func expect(what string, holds bool) {
	if !holds {
		log.Fatal("broken: ", what)
	}
}

func encloses(low, optimum, high float64) bool { return low <= optimum+1e-9 && optimum-1e-9 <= high }

func main() {
	ctx := context.Background()
	graphs(ctx)
	images(ctx)

	a := must(tsgpu.Assign(ctx, [][]float64{{4, 1, 5}, {2, 0, math.Inf(1)}}, tsgpu.Options{}))
	expect("Assign", slices.Equal(a.Column, []int{1, 0}) && a.Cost == 3)

	game := must(mw.Minimize(ctx, mw.Task{
		Rows: 1, Width: 1, B: []float64{0}, A: func(x, image []float64) { image[0] = x[0] },
		Oracle: func(_, x []float64) error { x[0] = -1; return nil },
	}, mw.Options{Eps: 0.1}))
	expect("mw.Minimize", game.Status == mw.Solved && math.Abs(game.Objective+1) < 0.1)
}

func graphs(ctx context.Context) {
	g := must(network.FromEdges([]network.Edge{
		{From: 0, To: 1, Weight: 2}, {From: 1, To: 2, Weight: 3}, {From: 0, To: 2, Weight: 9},
	}))
	demand := []float64{5, -1, -4}
	r := must(tsgpu.Solve(ctx, g, demand, tsgpu.Options{Exact: true, TimeLimit: time.Minute}))
	expect("Solve", r.Cost == 22 && r.Status == tsgpu.Optimal && slices.Equal(r.Flow, []float64{5, 4, 0}))
	bounds := must(tsgpu.Verify(ctx, g, demand, r.Flow, r.Potential, tsgpu.Options{}))
	expect("Verify", bounds == tsgpu.Bounds{Cost: 22, LowerBound: 22})
	plan := must(tsgpu.Plan(ctx, g, r))
	expect("Plan", len(plan) == 2 && plan[1] == tsgpu.Shipment{Source: 0, Sink: 2, Amount: 4, Distance: 5})
	distance, route, err := tsgpu.Path(ctx, g, 0, 2)
	expect("Path", err == nil && distance == 5 && slices.Equal(route, []int{0, 1, 2}))
	expect("Distances", slices.Equal(must(tsgpu.Distances(ctx, g, 1)), []float64{2, 0, 3}))

	solver := tsgpu.NewSolver(g)
	for _, options := range []tsgpu.Options{
		{Method: tsgpu.Fast, Backend: "go", Threads: 1, Start: r, Progress: func(tsgpu.Progress) {}},
		{Method: tsgpu.Paper, Eps: 0.1, Approximator: approx.Spanner(must(approx.Named("")))},
	} {
		boosted := must(solver.Solve(ctx, demand, options))
		expect(string(options.Method), boosted.Status != tsgpu.Stopped && encloses(boosted.LowerBound, 22, boosted.Cost))
	}

	_, err = tsgpu.Solve(ctx, g, []float64{5, 0, -4}, tsgpu.Options{})
	var imbalance *tsgpu.ImbalanceError
	expect("ImbalanceError", errors.Is(err, tsgpu.ErrInput) && errors.As(err, &imbalance) && imbalance.Supply == 5)
	_, err = tsgpu.Verify(ctx, g, demand, []float64{1, 1, 1}, r.Potential, tsgpu.Options{})
	var rejected *tsgpu.RejectedError
	expect("RejectedError", errors.Is(err, tsgpu.ErrRejected) && errors.As(err, &rejected))
}

func images(ctx context.Context) {
	a := tsgpu.Image{Shape: []int{2, 3}, Values: []float64{1, 0, 0, 0, 0, 0}}
	b := tsgpu.Image{Shape: []int{2, 3}, Values: []float64{0, 0, 0, 0, 0, 7}}
	for metric, distance := range map[tsgpu.Metric]float64{tsgpu.L1: 3, tsgpu.LInf: 2, tsgpu.L2: math.Sqrt(5)} {
		options := tsgpu.EMDOptions{Metric: metric}
		r := must(tsgpu.EMD(ctx, a, b, options))
		lattice, _, err := tsgpu.EMDProblem(a, b, options)
		expect("EMD", err == nil && encloses(r.LowerBound, distance, r.Cost) && len(r.Flow) == lattice.Edges())
		bounds := must(tsgpu.VerifyEMD(ctx, a, b, r.Flow, r.Potential, options))
		expect("VerifyEMD", encloses(bounds.LowerBound, distance, bounds.Cost) && bounds.Gap <= tsgpu.DefaultL2Eps)
	}
}
