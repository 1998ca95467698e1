package cpu

import (
	"testing"
	"time"
)

func TestTheQuickerIsFoundOnAnyClock(t *testing.T) {
	for _, tick := range []time.Duration{time.Nanosecond, 500 * time.Microsecond, 15625 * time.Microsecond} {
		var elapsed time.Duration
		now := func() time.Time { return time.Time{}.Add(elapsed.Truncate(tick)) }
		quick, slow := func() { elapsed += 4 * time.Microsecond }, func() { elapsed += 5 * time.Microsecond }
		if !isQuicker(now, quick, slow) || isQuicker(now, slow, quick) {
			t.Errorf("a clock that ticks every %v picks the slower", tick)
		}
	}
}

func TestTheSampleProductRuns(t *testing.T) {
	for _, set := range instructionSets {
		if !set.supported {
			continue
		}
		if allocations := testing.AllocsPerRun(2, sampleProduct(set, true)); allocations > 0 {
			t.Errorf("%s: %v allocations would be timed", set.name, allocations)
		}
	}
}
