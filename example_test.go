package tsgpu_test

import (
	"context"
	"fmt"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/network"
)

func ExampleSolve() {
	g, _ := network.FromEdges([]network.Edge{{From: 0, To: 1, Weight: 2}, {From: 1, To: 2, Weight: 3}})
	result, _ := tsgpu.Solve(context.Background(), g, []float64{5, -1, -4}, tsgpu.Options{})
	fmt.Println(result.LowerBound, result.Cost, result.Flow)
	// Output: 22 22 [5 4]
}

func ExampleSolver() {
	g, _ := network.FromEdges([]network.Edge{{From: 0, To: 1, Weight: 2}, {From: 1, To: 2, Weight: 3}})
	solver := tsgpu.NewSolver(g)
	var result *tsgpu.Result
	for _, demand := range [][]float64{{5, -1, -4}, {5, -2, -3}} {
		result, _ = solver.Solve(context.Background(), demand, tsgpu.Options{Start: result})
		fmt.Println(result.Cost)
	}
	// Output:
	// 22
	// 19
}

func ExampleEMD() {
	a := tsgpu.Image{Shape: []int{2, 3}, Values: []float64{1, 0, 0, 0, 0, 0}}
	b := tsgpu.Image{Shape: []int{2, 3}, Values: []float64{0, 0, 0, 0, 0, 7}}
	for _, metric := range []tsgpu.Metric{tsgpu.L1, tsgpu.LInf, tsgpu.L2} {
		result, _ := tsgpu.EMD(context.Background(), a, b, tsgpu.EMDOptions{Metric: metric})
		fmt.Printf("%s: %.3f to %.3f\n", metric, result.LowerBound, result.Cost)
	}
	// Output:
	// l1: 3.000 to 3.000
	// linf: 2.000 to 2.000
	// l2: 2.236 to 2.236
}

func ExampleEuclideanEMD() {
	a := tsgpu.Image{Shape: []int{2, 3}, Values: []float64{3, 0, 0, 0, 0, 0}}
	b := tsgpu.Image{Shape: []int{2, 3}, Values: []float64{0, 0, 0, 0, 0, 2}}
	options := tsgpu.EMDOptions{Options: tsgpu.Options{Exact: true, Penalty: 10}, Spacing: []float64{3, 2}}
	result, _ := tsgpu.EuclideanEMD(context.Background(), a, b, options)
	fmt.Println(result.Cost, result.Moves, result.Destroyed)
	// Output: 20 [{0 5 2}] 1
}
