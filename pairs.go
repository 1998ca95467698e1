package tsgpu

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"

	"github.com/tsgpu/tsgpu/internal/base/parallel"
	"github.com/tsgpu/tsgpu/internal/proof/resident"
	"github.com/tsgpu/tsgpu/internal/solve"
	"github.com/tsgpu/tsgpu/network"
)

// Pair is two images to measure the distance between.
type Pair struct{ A, B Image }

// PairsOptions steer EMDPairs. Threads is for the whole call and TimeLimit for each pair.
// Start is ignored, and so is Progress unless there is one pair.
type PairsOptions struct {
	EMDOptions
	// Potentials keeps each result's Potential, and Flows its Flow or Moves. Either keeps its Demand.
	// With neither, only the bounds leave the device, and L2 takes the quicker way to them.
	Potentials, Flows bool
	// Euclidean measures each pair as EuclideanEMD does, and not as EMD does.
	Euclidean bool
	// Done, if set, hears of each pair as it ends, in any order, from one goroutine at a time.
	Done func(index int, result PairResult)
}

// PairResult is a pair's result, or else what EMD's error for it would be.
type PairResult struct {
	*Result
	Err error
}

// EMDPairs returns the earth mover's distance of each pair, in order. It is quicker than a loop
// over EMD, since small pairs of one shape run side by side. A pair's result is within the same
// gap as EMD's, and on any one back end does not depend on the other pairs.
//
// When ctx ends, the pairs under way are Stopped, and those not yet begun have its error.
func EMDPairs(ctx context.Context, pairs []Pair, options PairsOptions) []PairResult {
	if options.Start = nil; len(pairs) > 1 {
		options.Progress = nil
	}
	r := &pairsRun{PairsOptions: options, pairs: pairs, results: make([]PairResult, len(pairs))}
	if r.Threads == 0 || r.Threads > runtime.GOMAXPROCS(0) {
		r.Threads = runtime.GOMAXPROCS(0)
	}
	var rest []int
	for _, indices := range byShape(pairs) {
		rest = append(rest, r.sideBySide(ctx, indices)...)
	}
	slices.Sort(rest)
	r.oneByOne(ctx, rest)
	return r.results
}

// byShape groups the pairs' indices by their first image's shape.
func byShape(pairs []Pair) (groups [][]int) {
	groupOf := map[[4]int]int{}
	for i, pair := range pairs {
		key := [4]int{len(pair.A.Shape)}
		copy(key[1:], pair.A.Shape)
		if _, met := groupOf[key]; !met {
			groupOf[key], groups = len(groups), append(groups, nil)
		}
		groups[groupOf[key]] = append(groups[groupOf[key]], i)
	}
	return groups
}

// pairsRun is the state of a call of EMDPairs.
type pairsRun struct {
	PairsOptions
	pairs   []Pair
	results []PairResult
	ending  sync.Mutex
}

func (r *pairsRun) omit() resident.Omit {
	return resident.Omit{Flow: !r.Flows, Potential: !r.Potentials}
}

// straight reports whether a pair by itself goes to EuclideanEMD. Its bounds hold for the same distance
// as a stencil's, and come sooner than a stencil's do even in lanes, since no stretch uses up the gap.
func (r *pairsRun) straight() bool {
	return r.Euclidean || r.Metric == L2 && r.Stencil == 0 && r.Cost == nil && r.Method != Paper && !r.Flows &&
		!r.Potentials
}

// sideBySide solves what it can of some pairs of one shape in a batch, and returns the rest. A pair
// with anything wrong is among those, and gets its error when it is solved alone.
func (r *pairsRun) sideBySide(ctx context.Context, indices []int) (rest []int) {
	shape := r.pairs[indices[0]].A.Shape
	g, err := network.FromLattice(network.Lattice{Shape: shape})
	named := r.Method != "" || cmp.Or(r.Backend, "auto") != "auto"
	if err != nil || !solve.MayBatch(g) || r.Penalty != 0 || r.Cost != nil || r.Euclidean || r.straight() && !named {
		return indices
	}
	flat := Image{Shape: shape, Values: slices.Repeat([]float64{1}, g.Nodes())}
	p, err := newImageProblem(flat, flat, r.EMDOptions)
	if err != nil {
		return indices
	}
	settings := p.latticeOptions(r.Options).settings()
	settings.Omit, settings.OwnsDemand = r.omit(), true
	for _, at := range solve.SideBySide(ctx, solve.Batch{
		Graph: p.graph, Count: len(indices),
		Demand: func(at int) []float64 {
			demand, _ := imageDemand(r.pairs[indices[at]].A, r.pairs[indices[at]].B, r.Options)
			return demand
		},
		Done: func(at int, solved *solve.Result) {
			result, _ := resultOf(solved, nil)
			r.end(indices[at], p.restate(result, r.EMDOptions), nil)
		},
	}, settings) {
		rest = append(rest, indices[at])
	}
	return rest
}

// oneByOne solves some of the pairs, each by itself, and shares the threads among them.
func (r *pairsRun) oneByOne(ctx context.Context, indices []int) {
	workers, options := max(1, min(r.Threads, len(indices))), r.EMDOptions
	options.Threads /= workers
	parallel.Each(workers, len(indices), func(_, at int) {
		i := indices[at]
		if err := ctx.Err(); err != nil {
			r.end(i, nil, err)
		} else if r.straight() {
			result, err := EuclideanEMD(ctx, r.pairs[i].A, r.pairs[i].B, options)
			r.end(i, result, err)
		} else {
			result, err := emd(ctx, r.pairs[i].A, r.pairs[i].B, options, r.omit())
			r.end(i, result, err)
		}
	})
}

func (r *pairsRun) end(index int, result *Result, err error) {
	if result != nil {
		if !r.Flows {
			result.Flow, result.Moves = nil, nil
		}
		if !r.Potentials {
			result.Potential = nil
		}
		if !r.Flows && !r.Potentials {
			result.Demand = nil
		}
	}
	r.results[index] = PairResult{result, err}
	if r.Done != nil {
		r.ending.Lock()
		defer r.ending.Unlock()
		r.Done(index, r.results[index])
	}
}
