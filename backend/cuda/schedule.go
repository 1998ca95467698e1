package cuda

import (
	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudac"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// A launch is small if one block should finish it in about the time that it takes to
// start a kernel: two rows a thread, and 32 entries a thread. Not tuned on hardware.
const (
	smallRows    = 2 * cudac.WalkThreads
	smallEntries = 32 * cudac.WalkThreads
)

// schedule cuts a plan into kernel launches. A group of several is a run of small
// launches, such as the bottom of a V-cycle, which the walk kernel takes in one go.
// A batch has none.
func schedule(launches []ir.Launch, lanes int) (groups [][]ir.Launch) {
	for len(launches) > 0 {
		run := 0
		for lanes == 1 && run < len(launches) && isSmall(launches[run]) {
			run++
		}
		run = max(run, 1)
		groups, launches = append(groups, launches[:run]), launches[run:]
	}
	return groups
}

func isSmall(launch ir.Launch) bool {
	entries := 0
	for _, m := range launch.Matrices {
		entries += len(m.Column)
	}
	return cudac.Walks(launch.Kernel) && launch.Space.Size <= smallRows && entries <= smallEntries
}
