package main

import (
	"strings"
	"testing"
)

func TestBenchBoosting(t *testing.T) {
	d := newDesk(t)
	var report struct{ Runs []struct{ Reached bool } }
	d.command("bench boosting --family lattice --nodes 36 --approx sherman,grid --eps 0.3 --plot rounds.png --json").
		expect(0).decode(&report)
	if len(report.Runs) != 2 || !report.Runs[1].Reached || !strings.HasPrefix(d.read("rounds.png"), "\x89PNG") {
		t.Errorf("got %+v, or no PNG", report)
	}
	d.command("bench boosting --approx best").expect(2, "sherman")
	d.command("bench boosting --eps 0").expect(2, "--eps")
}
