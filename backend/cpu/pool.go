package cpu

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// spinLimit is how often a thread polls before it sleeps or yields: about the time
// of a V-cycle's small levels, so that workers stay awake within an epoch.
const spinLimit = 1 << 17

// pool is a set of persistent workers. Each thread has the same share of every
// launch, which keeps its rows in its own cache, and then helps the others, so a
// thread that the system has put aside holds nobody up.
type pool struct {
	threads int
	shares  []share
	wake    chan struct{}
	exited  sync.WaitGroup

	current  *launch // published by the stores to shares
	round    atomic.Uint32
	pending  atomic.Int32 // chunks not yet finished
	sleepers atomic.Int32
	closing  atomic.Bool
}

// share is a range of chunks: the next in the high half, the end in the low.
type share struct {
	atomic.Uint64
	_ [120]byte // keeps shares on different cache lines
}

func newPool(threads int) *pool { return &pool{threads: max(1, min(threads, runtime.GOMAXPROCS(0)))} }

// run does every chunk of l, with the caller as thread 0. Workers start on first use.
func (p *pool) run(l *launch, chunks int) {
	if p.shares == nil {
		p.shares, p.wake = make([]share, p.threads), make(chan struct{}, p.threads)
		for thread := 1; thread < p.threads; thread++ {
			p.exited.Go(func() { p.serve(thread) })
		}
	}
	p.current = l
	p.pending.Store(int32(chunks))
	for thread := range p.shares {
		p.shares[thread].Store(uint64(thread*chunks/p.threads)<<32 | uint64((thread+1)*chunks/p.threads))
	}
	p.round.Add(1)
	for range p.sleepers.Load() {
		select {
		case p.wake <- struct{}{}:
		default:
		}
	}
	p.work(0)
	for spins := 0; p.pending.Load() > 0; spins++ {
		if spins > spinLimit {
			runtime.Gosched()
		}
	}
}

func (p *pool) work(thread int) {
	done := int32(0)
	for i := range p.shares {
		s := &p.shares[(thread+i)%p.threads]
		for state := s.Load(); uint32(state>>32) < uint32(state); state = s.Load() {
			if s.CompareAndSwap(state, state+1<<32) {
				p.current.runChunk(thread, int(state>>32))
				done++
			}
		}
	}
	p.pending.Add(-done)
}

func (p *pool) serve(thread int) {
	for !p.closing.Load() {
		round := p.round.Load()
		p.work(thread)
		for spins := 0; p.round.Load() == round; spins++ {
			if spins > spinLimit {
				p.sleep(round)
				break
			}
		}
	}
}

func (p *pool) sleep(round uint32) {
	p.sleepers.Add(1)
	if p.round.Load() == round {
		<-p.wake
	}
	p.sleepers.Add(-1)
}

func (p *pool) close() {
	if !p.closing.Swap(true) && p.wake != nil {
		p.round.Add(1)
		close(p.wake)
		p.exited.Wait()
	}
}
