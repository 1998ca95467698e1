// Package memory knows how much memory the process may have, so that a problem that is too large
// gets an error and not the kernel's out-of-memory killer.
package memory

import (
	"fmt"
	"math"
	"os"
	"runtime/metrics"
	"strconv"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/tsgpu/tsgpu/internal/base/fault"
)

// Variable names the environment variable that replaces the limit found, in megabytes.
const Variable = "TSGPU_MEMORY_MB"

// negligible bytes are not worth a look at the system's files.
const negligible = 16 << 20

type limit struct {
	bytes  float64
	source string
}

var found = sync.OnceValue(func() limit {
	least := limit{bytes: math.Inf(1)}
	if bytes, err := memlimit.FromSystem(); err == nil {
		least = limit{float64(bytes), "this machine has"}
	}
	if bytes, err := memlimit.FromCgroup(); err == nil && float64(bytes) < least.bytes {
		least = limit{float64(bytes), "this container or job may use"}
	}
	return least
})

func current() limit {
	if megabytes, err := strconv.ParseFloat(os.Getenv(Variable), 64); err == nil && megabytes > 0 {
		return limit{megabytes * 1e6, Variable + " allows"}
	}
	return found()
}

// Limit returns the bytes that the process may have, or +Inf if that is not known.
func Limit() float64 { return current().bytes }

// Check returns an ErrInput if the bytes, which should be a low estimate, are above the limit.
func Check(bytes float64) error {
	if bytes < negligible || bytes <= Limit() {
		return nil
	}
	return Shortage(bytes)
}

// Shortage returns the ErrInput for a problem that needs at least so many bytes.
func Shortage(bytes float64) error {
	l := current()
	return fault.Input("the problem needs over %s of memory, and %s %s; make it smaller, or set %s to try anyway",
		size(bytes), l.source, size(l.bytes), Variable)
}

func size(bytes float64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%.0f MB", bytes/1e6)
	}
	return fmt.Sprintf("%.1f GB", bytes/1e9)
}

// Mapped returns the bytes that Go's runtime has taken from the system and not given back.
// Those that were never written to take no room yet.
func Mapped() float64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return float64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}
