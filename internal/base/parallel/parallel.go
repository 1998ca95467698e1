// Package parallel spreads the host's loops over a few goroutines.
package parallel

import (
	"sync"
	"sync/atomic"
)

// Each calls task for every index below count, on at most so many threads, and waits.
// A worker, numbered below threads, runs one task at a time.
func Each(threads, count int, task func(worker, index int)) {
	var next atomic.Int64
	work := func(worker int) {
		for index := int(next.Add(1)) - 1; index < count; index = int(next.Add(1)) - 1 {
			task(worker, index)
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < min(threads, count); worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
}

// Ranges calls task for consecutive ranges that cover the indices below n. Each starts at
// a multiple of a power of two that is large enough to repay handing it out.
func Ranges(threads, n int, task func(begin, end int)) {
	const length = 1 << 11
	Each(threads, (n+length-1)/length, func(_, i int) { task(i*length, min(n, (i+1)*length)) })
}

// Do runs the tasks side by side, on at most so many threads.
func Do(threads int, tasks ...func()) {
	Each(threads, len(tasks), func(_, index int) { tasks[index]() })
}
