package bench

import (
	"sync"
	"time"

	"github.com/viterin/vek/vek32"

	"github.com/tsgpu/tsgpu/internal/ir"
)

const (
	wordBytes = 4
	// streamBytes a trial make its start-up negligible.
	streamBytes  = 1 << 28
	streamTrials = 5
)

// traffic is the least that a launch must move: each vector that it reads or
// writes, and each matrix entry, once. Padding and repeated reads count for nothing.
func traffic(launch ir.Launch) (bytes int) {
	read := map[*ir.Variable]bool{}
	for _, in := range launch.Kernel.Code {
		switch in.Op {
		case ir.Store:
			bytes += wordBytes * launch.Space.Size
		case ir.Load, ir.Product:
			read[launch.Buffers[in.Buffer]] = true
		}
	}
	for v := range read {
		bytes += wordBytes * v.Space.Size
	}
	for _, m := range launch.Matrices {
		bytes += matrixBytes(m)
	}
	return bytes
}

func matrixBytes(m *ir.Matrix) int {
	return wordBytes * (len(m.Column) + len(m.Value) + 3*len(m.Slices) + (1+ir.SliceRows)*len(m.Terms))
}

// workingSet is the size of all the vectors and matrices of a plan.
func workingSet(plan *ir.Plan) (bytes int) {
	sizes := map[any]int{}
	for _, launch := range plan.Launches {
		for _, v := range launch.Buffers {
			sizes[v] = wordBytes * v.Space.Size
		}
		for _, m := range launch.Matrices {
			sizes[m] = matrixBytes(m)
		}
	}
	for _, size := range sizes {
		bytes += size
	}
	return bytes
}

// streamingBandwidth returns the most bytes a second that x += y moves, on vectors
// that together are as large as the working set.
func streamingBandwidth(workingSet, threads int) (best float64) {
	length := max(1, workingSet/(2*wordBytes*threads))
	vectors := make([][]float32, 2*threads)
	for i := range vectors {
		vectors[i] = vek32.Ones(length)
	}
	sweepBytes := 3 * wordBytes * length * threads
	sweeps := 1 + streamBytes/sweepBytes
	for range streamTrials {
		var workers sync.WaitGroup
		start := time.Now()
		for thread := range threads {
			workers.Go(func() {
				for range sweeps {
					vek32.Add_Inplace(vectors[2*thread], vectors[2*thread+1])
				}
			})
		}
		workers.Wait()
		best = max(best, float64(sweeps*sweepBytes)/time.Since(start).Seconds())
	}
	return best
}
