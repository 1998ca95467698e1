package devices

import (
	"time"

	"github.com/tsgpu/tsgpu/backend/cuda"
)

// Work is what is known of a job before it starts.
type Work struct {
	// Edges is the size of each of so many Problems; 0 stands for one.
	Edges, Problems int
	// OnLattice says that the whole solve stays on the device, and not only its steps.
	OnLattice bool
}

// Nobody has timed a GPU for us, so these lean towards the CPU.
var (
	// GPUEdges is the least that a GPU's launches must each cover to be worth their latency.
	GPUEdges = 1 << 19
	// GPUStartUp is for a context and for compiling the kernels, as `ptxas` takes seconds to. The driver
	// may have them cached, but cannot be asked.
	GPUStartUp = 5 * time.Second
)

const (
	// The time that a solve takes one thread, for each edge, as `tsgpu bench growth` measures it.
	latticeEdgeTime, generalEdgeTime = 50 * time.Nanosecond, 1500 * time.Nanosecond
	// The shares of it that a GPU is expected to save. On a general graph most is the host's.
	latticeSaving, generalSaving = 0.7, 0.2
)

// suitsGPU reports whether a GPU should save more than the start-up that is still to be paid.
func (w Work) suitsGPU(threads int) bool {
	edges := float64(w.Edges) * float64(max(1, w.Problems))
	saved := edges * float64(generalEdgeTime) * generalSaving
	if w.OnLattice {
		saved = edges * float64(latticeEdgeTime) * latticeSaving
	}
	return edges >= float64(GPUEdges) && (cuda.Ready() || saved/float64(max(1, threads)) >= float64(GPUStartUp))
}
