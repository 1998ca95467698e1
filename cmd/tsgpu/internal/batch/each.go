package batch

import (
	"context"
	"sync"
	"sync/atomic"
)

// Each calls do for 0 to count−1, in order and on up to workers goroutines. It
// starts no more after an error or the end of ctx, and returns that cause once
// the calls under way have returned.
func Each(ctx context.Context, count, workers int, do func(ctx context.Context, i int) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var next atomic.Int64
	var group sync.WaitGroup
	for range min(workers, count) {
		group.Go(func() {
			for ctx.Err() == nil {
				i := int(next.Add(1)) - 1
				if i >= count {
					return
				}
				if err := do(ctx, i); err != nil {
					cancel(err)
				}
			}
		})
	}
	group.Wait()
	return context.Cause(ctx)
}
