package cuda

import (
	"cmp"
	"fmt"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/driver"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/process"
	"github.com/tsgpu/tsgpu/internal/ir"
)

const (
	// wordBytes is the size of a float32 or an index, the unit of all sizes here.
	wordBytes = 4
	// lineWords is a 128-byte cache line. Every array starts on one, so that a warp's
	// load touches no more lines than it must.
	lineWords = 32
)

// block is one allocation. Its last user frees it.
type block struct {
	process.Allocation
	users int
}

func (b *block) at(word int) driver.Address { return b.Address + wordBytes*uint64(word) }

func wholeLines(words int) int { return (words + lineWords - 1) / lineWords * lineWords }

// vectorWords is the room for a variable in so many lanes, and the zeros on both sides of it.
func vectorWords(v *ir.Variable, lanes int) int {
	return wholeLines(v.Words()*v.Space.Size*lanes + 2*guardWords(v))
}

func guardWords(v *ir.Variable) int { return v.Words() * ir.Guard }

// allocate gives b its memory. The driver refuses to allocate nothing.
func (d *device) allocate(b *block, words int) (err error) {
	b.Allocation, err = d.context.Allocate(wordBytes * uint64(max(words, 1)))
	d.held += b.Bytes
	return err
}

func (d *device) allocateZeros(b *block, words int) error {
	if err := d.allocate(b, words); err != nil {
		return err
	}
	return cmp.Or(d.api.MemsetD32Async(b.Address, 0, b.Bytes/wordBytes, d.stream), d.api.StreamSynchronize(d.stream))
}

// release drops a user of b, which may never have got its memory.
func (d *device) release(b *block) error {
	if b.users--; b.users > 0 || b.Bytes == 0 {
		return nil
	}
	d.held -= b.Bytes
	return d.context.Free(b.Allocation)
}

// explain adds the amounts to a lack of memory. needed includes what the device holds.
func (d *device) explain(err error, needed uint64) error {
	if !driver.HasCode(err, driver.OutOfMemory) {
		return err
	}
	room := ""
	if free, total := uint64(0), uint64(0); d.api.MemGetInfo(&free, &total) == nil {
		room = fmt.Sprintf(", and %s has %s of its %s to spare", d.gpu.Name, byteCount(free+d.held), byteCount(total))
	}
	return fmt.Errorf("out of GPU memory: the solve needs at least %s%s; use a CPU back end (%w)", byteCount(needed),
		room, err)
}

func byteCount(bytes uint64) string {
	size, units := float64(bytes)/1024, []string{"KiB", "MiB", "GiB"}
	for size >= 1024 && len(units) > 1 {
		size, units = size/1024, units[1:]
	}
	return fmt.Sprintf("%.1f %s", size, units[0])
}
