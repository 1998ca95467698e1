package bench

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tsgpu/tsgpu/internal/testing/testenv"
)

func readDistances(t *testing.T, rows string) ([]Case, error) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"a.csv": "2,0,0\n0,0,0\n", "b.csv": "0,0,0\n0,0,2\n",
		"west.csv": "lat,lon,people\n0,179.5,3\n5,5,0\n", "east.csv": "lat,lon,people\n0,-179.5,1\n",
		"suite.tsv": "name\tgroup\tfirst\tsecond\tflags\toptimum\n" + rows,
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return ReadSuite(t.Context(), filepath.Join(folder, "suite.tsv"))
}

func TestASuiteOfStraightDistances(t *testing.T) {
	cases, err := readDistances(t, "pixels\timage\ta.csv\tb.csv\t--metric l2\t2.2360679775\n"+
		"degree\tsphere\twest.csv\teast.csv\t--mass people\t111.195080234\n"+
		"made\tcloud\tuniform:40x3\tnormal:30x3\t--metric l1\tunknown\n")
	if err != nil {
		t.Fatal(err)
	}
	report, err := testRunner(t).runSuite(t.Context(), cases, SuiteOptions{})
	if err != nil || len(report.Cases) != len(cases) {
		t.Fatalf("got %+v, %v", report, err)
	}
	// POT takes seconds to load, so it gets one case.
	p, err := cases[1].load(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	field := race{
		SuiteOptions: SuiteOptions{Limit: time.Minute}, file: filepath.Join(t.TempDir(), "problem"),
		commands: map[string][]string{"pot": {testenv.Tool(t, "python3"), "drivers/peers.py"}}, winners: map[string]string{},
	}
	if pot := field.run(t.Context(), cases[1], p)["pot"]; strings.Contains(pot.Failure, "No module") {
		testenv.Missing(t, "needs POT: %s", pot.Failure)
	} else if !pot.finished() || math.Abs(pot.Cost/cases[1].Optimum-1) > 1e-9 {
		t.Errorf("POT has %+v", pot)
	}
}

func TestACaseRefusesFlagsThatItWouldIgnore(t *testing.T) {
	if _, err := readDistances(t, "x\tx\ta.csv\tb.csv\t--penalty 2\t1\n"); err == nil ||
		!strings.Contains(err.Error(), "--penalty 2") {
		t.Errorf("got %v", err)
	}
	for _, c := range []Case{{First: "a.csv", Flags: "--metric linf"}, {First: "normal:5x0"}, {First: "normal:5x2y"}} {
		if _, err := c.loadDistance(t.Context()); err == nil || os.IsNotExist(err) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
