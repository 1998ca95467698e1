package main

import (
	"testing"

	"github.com/tsgpu/tsgpu/internal/testing/testenv"
)

// The command fails if a peer finds another total.
func TestBenchAssign(t *testing.T) {
	d := newDesk(t)
	var report struct {
		Absent map[string]string
		Cases  []struct {
			Speedup struct{ Times float64 }
			Own     struct{ Cost float64 } `json:"tsgpu"`
		}
	}
	d.command("bench assign tall --sizes 30 --peers lap,scipy --json").expect(0).decode(&report)
	for name, why := range report.Absent {
		testenv.Missing(t, "%s %s", name, why)
	}
	if len(report.Cases) != 2 || report.Cases[0].Speedup.Times == 0 || report.Cases[1].Own.Cost == 0 {
		t.Errorf("got %+v", report)
	}
	d.command("bench assign square").expect(2, "rank-one")
	d.command("bench assign --peers lemon").expect(2, "scipy")
	d.command("bench assign --sizes 0").expect(2, "--sizes")
}
