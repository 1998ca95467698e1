package tsgpu

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Pair is two images to measure the distance between.
type Pair struct{ A, B Image }

// PairsOptions steer EMDPairs. Threads is for the whole call and TimeLimit for each pair.
// Start and Progress are ignored.
type PairsOptions struct {
	EMDOptions
	// Potentials keeps each result's Potential, and Flows its Flow. Either keeps its Demand.
	// With neither, only the bounds leave the device.
	Potentials, Flows bool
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
// gap as EMD's, and does not depend on the other pairs.
//
// When ctx ends, the pairs under way are Stopped, and those not yet begun have its error.
func EMDPairs(ctx context.Context, pairs []Pair, options PairsOptions) []PairResult {
	options.Start, options.Progress = nil, nil
	r := &pairsRun{PairsOptions: options, pairs: pairs, results: make([]PairResult, len(pairs))}
	if r.Threads == 0 || r.Threads > runtime.GOMAXPROCS(0) {
		r.Threads = runtime.GOMAXPROCS(0)
	}
	all := make([]int, len(pairs))
	for i := range all {
		all[i] = i
	}
	r.oneByOne(ctx, all)
	return r.results
}

// pairsRun is the state of a call of EMDPairs.
type pairsRun struct {
	PairsOptions
	pairs   []Pair
	results []PairResult
	ending  sync.Mutex
}

// oneByOne solves some of the pairs, each by itself, and shares the threads among them.
func (r *pairsRun) oneByOne(ctx context.Context, indices []int) {
	workers, options := max(1, min(r.Threads, len(indices))), r.EMDOptions
	options.Threads /= workers
	var next atomic.Int64
	var working sync.WaitGroup
	for range workers {
		working.Go(func() {
			for at := next.Add(1) - 1; at < int64(len(indices)); at = next.Add(1) - 1 {
				i := indices[at]
				if err := ctx.Err(); err != nil {
					r.end(i, nil, err)
					continue
				}
				result, err := EMD(ctx, r.pairs[i].A, r.pairs[i].B, options)
				r.end(i, result, err)
			}
		})
	}
	working.Wait()
}

func (r *pairsRun) end(index int, result *Result, err error) {
	if result != nil {
		if !r.Flows {
			result.Flow = nil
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
