package bench

import (
	"bytes"
	"image/png"
	"math"
	"strings"
	"testing"
)

func TestBoosting(t *testing.T) {
	var table, picture bytes.Buffer
	report, err := Runner{Table: &table}.runBoosting(t.Context(), BoostingOptions{
		Family: Roads, Nodes: 64, Approximators: []string{"nets", "mst"}, Eps: []float64{0.5, 1e-6}, MaxRounds: 2000,
	})
	if err != nil || len(report.Runs) != 4 {
		t.Fatalf("%+v, %v", report, err)
	}
	for _, run := range report.Runs {
		bound := 4 * run.Alpha * run.Alpha / (run.Eps * run.Eps) * math.Log(2*float64(report.Edges))
		if run.Reached != (run.Eps == 0.5) || run.Alpha < 1 || math.Abs(run.Bound/bound-1) > 1e-9 {
			t.Errorf("%+v", run)
		}
	}
	if strings.Count(table.String(), ">2000") != 2 {
		t.Errorf("the table does not mark the runs that met their limit:\n%s", &table)
	}
	if err := report.WritePNG(&picture); err != nil {
		t.Fatal(err)
	}
	if _, err := png.Decode(&picture); err != nil {
		t.Error(err)
	}
}
