package process

import (
	"cmp"
	"slices"
	"sync"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/driver"
)

const (
	// The pool keeps at most 1/pooledShare of the GPU's memory, and pooledBlocks blocks, so that
	// other programs have room and a search of it stays short.
	pooledShare, pooledBlocks = 4, 1024
	// A block serves requests that leave at most 1/wastedShare of it unused.
	wastedShare = 4
)

// Allocation is device memory of any content.
type Allocation struct {
	Address driver.Address
	Bytes   uint64
}

// pool is freed allocations, the oldest first. No stream has work queued on them.
type pool struct {
	sync.Mutex
	spare       []Allocation
	held, limit uint64
}

// Allocate returns at least so many bytes. The context must be current.
func (c *Context) Allocate(bytes uint64) (Allocation, error) {
	if a, found := c.pool.take(bytes); found {
		return a, nil
	}
	a := Allocation{Bytes: bytes}
	err := c.API.MemAlloc(&a.Address, bytes)
	if driver.HasCode(err, driver.OutOfMemory) && c.pool.holdsAny() {
		err = cmp.Or(c.trim(), c.API.MemAlloc(&a.Address, bytes))
	}
	if err != nil {
		return Allocation{}, err
	}
	return a, nil
}

// Free puts an allocation in the pool, and gives the driver what then overflows. The context must be current.
func (c *Context) Free(a Allocation) error {
	c.pool.Lock()
	defer c.pool.Unlock()
	c.pool.spare, c.pool.held = append(c.pool.spare, a), c.pool.held+a.Bytes
	return c.shrink(c.pool.limit)
}

func (c *Context) trim() error {
	c.pool.Lock()
	defer c.pool.Unlock()
	return c.shrink(0)
}

func (c *Context) shrink(limit uint64) (err error) {
	for p := &c.pool; p.held > limit || len(p.spare) > pooledBlocks; p.spare = p.spare[1:] {
		p.held -= p.spare[0].Bytes
		err = cmp.Or(err, c.API.MemFree(p.spare[0].Address))
	}
	return err
}

func (p *pool) holdsAny() bool {
	p.Lock()
	defer p.Unlock()
	return p.held > 0
}

func (p *pool) take(bytes uint64) (Allocation, bool) {
	p.Lock()
	defer p.Unlock()
	best := -1
	for i, a := range p.spare {
		if bytes <= a.Bytes && a.Bytes-bytes <= a.Bytes/wastedShare && (best < 0 || a.Bytes < p.spare[best].Bytes) {
			best = i
		}
	}
	if best < 0 {
		return Allocation{}, false
	}
	a := p.spare[best]
	p.spare, p.held = slices.Delete(p.spare, best, best+1), p.held-a.Bytes
	return a, true
}
