package devices

import (
	"testing"

	"github.com/tsgpu/tsgpu/backend/cpu"
)

func TestTheWidestCPUPassesItsSelfCheck(t *testing.T) {
	if widest := cpu.Available()[0]; BestCPU() != widest {
		s := Set{Threads: 1}
		t.Errorf("%s failed its self-check: %v", widest, s.on(widest, selfCheck))
	}
}

func TestAGPUMustRepayItsStartUp(t *testing.T) {
	image := func(side int) Work { return Work{Edges: 2 * side * side, OnLattice: true} }
	pairs := func(count int) Work { return Work{Edges: 2 * 64 * 64, Problems: count, OnLattice: true} }
	for _, c := range []struct {
		work    Work
		threads int
		want    bool
	}{
		{image(2048), 1, false}, {image(16384), 2, true}, {image(16384), 64, false},
		{pairs(1000), 2, false}, {pairs(1_000_000), 2, true},
		{Work{Edges: 1 << 20}, 1, false}, {Work{Edges: 1 << 26}, 2, true},
	} {
		if got := c.work.suitsGPU(c.threads); got != c.want {
			t.Errorf("%+v on %d threads: %v", c.work, c.threads, got)
		}
	}
}
