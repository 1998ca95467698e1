package server

import (
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/pipe"
	"github.com/tsgpu/tsgpu/internal/base/memory"
)

// The constants are measured by python/tools/bench.py.
const (
	// ballastSize is about what the solve of a 512² pair allocates.
	ballastSize = 64 << 20
	// ballastShare is the most of the process's memory that it may take.
	ballastShare = 1.0 / 64
	// largeArray has so many elements. Smaller calls do better in a heap that fits the cache.
	largeArray = 1 << 17
)

// ballast is memory that is never touched, and makes the collector leave as much room. With an empty
// heap between calls it would run several times in each, and give back pages that the next one needs.
type ballast []byte

// suit takes on the ballast at the first large request.
func (b *ballast) suit(request pipe.Message) {
	for _, field := range request {
		if array, _ := field.(pipe.Array[float64]); *b == nil && len(array.Values) >= largeArray {
			*b = make([]byte, int(min(ballastSize, memory.Limit()*ballastShare)))
		}
	}
}
