package main

import (
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"time"

	"github.com/tsgpu/tsgpu/internal/base/memory"
)

const (
	// collectAt is the share of the memory limit from which the collector works to stay below it.
	collectAt = 0.85
	// memoryPoll is the time in which a process can touch some tens of megabytes.
	memoryPoll = 20 * time.Millisecond
)

// guardMemory ends the process with a message when it outgrows the machine or its container. A solve
// refuses at the start what it knows to be too large; this catches the rest, such as a huge file.
func guardMemory() {
	time.Sleep(memoryPoll)
	limit := memory.Limit()
	if limit >= math.MaxInt64 {
		return
	}
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), int64(collectAt*limit)))
	for range time.Tick(memoryPoll) {
		if memory.Mapped() <= limit {
			continue
		}
		debug.FreeOSMemory()
		if needed := memory.Mapped(); needed > limit {
			fmt.Fprintln(os.Stderr, "tsgpu:", memory.Shortage(needed))
			os.Exit(exitUsage)
		}
	}
}
