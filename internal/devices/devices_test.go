package devices

import (
	"testing"

	"github.com/tsgpu/tsgpu/backend/cpu"
)

func TestTheWidestCPUPassesItsSelfCheck(t *testing.T) {
	if widest := cpu.Available()[0]; BestCPU() != widest {
		s := Set{Threads: 1}
		t.Errorf("%s failed its self-check: %v", widest, s.on(widest, s.selfCheck))
	}
}
