package bench

import (
	"bytes"
	"context"
	"fmt"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tsgpu/tsgpu/internal/testing/testenv"
)

// TestMain lets the test binary stand in for a worker, or for a peer that misbehaves.
func TestMain(m *testing.M) {
	switch os.Args[min(1, len(os.Args)-1)] {
	case "worker":
		if err := Work(context.Background(), os.Args[2], os.Stdin, os.Stdout); err != nil {
			fmt.Fprintln(os.Stderr, err)
		}
	case "stall":
		fmt.Println("ready")
		_, _ = io.Copy(io.Discard, os.Stdin)
	case "crash":
		fmt.Fprintln(os.Stderr, "a trace\nout of memory")
	default:
		m.Run()
	}
}

func self(t *testing.T, role string) []string {
	path, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return []string{path, role}
}

func testRunner(t *testing.T) Runner {
	return Runner{Worker: self(t, "worker"), Repeats: 1, Table: t.Output()}
}

// writeSuite makes three cases: with decimal weights, with unequal masses, and with limits on arcs.
func writeSuite(t *testing.T, roadOptimum string) []Case {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"road.edges": "1 2 0.25\n2 3 1.5\n1 3 4\n", "road.demand": "1 4\n2 -1\n3 -3\n",
		"pipes.min": "p min 3 4\nn 1 4\nn 3 -4\na 1 2 0 3 1\na 2 3 0 inf 1.5\na 1 3 2 9 4\na 3 1 0 1 -20\n",
		"a.csv":     "2,0,0\n0,0,0\n", "b.csv": "0,1,0\n0,0,2\n",
		"suite.tsv": "name\tgroup\tcommand\tfirst\tsecond\toptimum\n" +
			"road\tgraphs\tsolve\troad.edges\troad.demand\t" + roadOptimum + "\n" +
			"pipes\tarcs\tsolve\tpipes.min\t\t-4.5\n" +
			"pair\timages\temd\ta.csv\tb.csv\t2.333333333333\n",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cases, err := ReadSuite(t.Context(), filepath.Join(folder, "suite.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	return cases
}

func TestEveryPeerFindsTheOptimum(t *testing.T) {
	report, err := testRunner(t).runSuite(t.Context(), writeSuite(t, "5.5"), SuiteOptions{
		Peers: Peers, Limit: time.Minute, Patient: true,
	})
	if err != nil || len(report.Cases) != 3 {
		t.Fatalf("got %+v, %v", report, err)
	}
	for _, c := range report.Cases {
		for name, m := range c.Peers {
			if name == "pot" && c.Name == "pipes" && strings.Contains(m.Failure, "no capacities") {
				continue
			}
			if !m.finished() || math.Abs(m.Cost-c.Optimum) > 1e-9 {
				t.Errorf("%s on %s: %+v", name, c.Name, m)
			}
		}
	}
	if len(report.Absent) > 0 {
		testenv.Missing(t, "peers are absent: %v", report.Absent)
	}
}

func TestAWrongAnswerFailsTheSuite(t *testing.T) {
	for _, listed := range []string{"5.4", "5.6"} {
		cases, _ := Select(writeSuite(t, listed), []string{"gr*"})
		if _, err := testRunner(t).runSuite(t.Context(), cases, SuiteOptions{}); err == nil ||
			!strings.Contains(err.Error(), "misses the listed optimum") {
			t.Errorf("got %v for an optimum listed as %s", err, listed)
		}
	}
}

func TestSelectRefusesAPatternThatMatchesNothing(t *testing.T) {
	if cases, err := Select(writeSuite(t, "5.5"), []string{"pair", "raod"}); err == nil {
		t.Errorf("got %v", cases)
	}
}

func TestAPeerThatMisbehavesIsReported(t *testing.T) {
	if got := measure(t.Context(), 0.05, self(t, "stall")); got != (measurement{Seconds: 0.05, CutOff: true}) {
		t.Errorf("stalled: got %+v", got)
	}
	if got := measure(t.Context(), 60, self(t, "crash")); got != (measurement{Failure: "out of memory"}) {
		t.Errorf("crashed: got %+v", got)
	}
}

func TestSpeedupsAreAgainstTheFastestAndMarkLowerBounds(t *testing.T) {
	own := byMode[measurement]{
		Default: measurement{Seconds: 1}, OneThread: measurement{Seconds: 2}, Exact: measurement{Seconds: 4},
	}
	failed := own
	failed.Exact = measurement{Seconds: 4, Failure: "wrong"}
	groups := summarize([]caseReport{
		{
			Own: own, Peers: map[string]measurement{
				"ortools": {Seconds: 4}, "lemon-ns": {Seconds: 4, CutOff: true}, "pot": {Seconds: 1, Failure: "wrong"},
			},
		},
		{
			Own: failed, Peers: map[string]measurement{
				"ortools": {Seconds: 16}, "lemon-ns": {Seconds: 64}, "lemon-cs": {Seconds: 99},
			},
		},
	})
	got := slices.Concat(speedupCells(groups[0].AgainstFastest), speedupCells(groups[0].AgainstLEMON))
	if want := []string{"8.00x", "4.00x", "-", ">16.0x", ">8.00x", "-"}; len(groups) != 1 || !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestWarmSolvesTheChangedDemandThreeWays(t *testing.T) {
	report, err := testRunner(t).runWarm(t.Context(), writeSuite(t, "5.5")[:1])
	if err != nil {
		t.Fatal(err)
	}
	if r := report.Cases[0]; r.Cold.Cost == 0 || r.Warm.LowerBound > r.Cold.Cost || r.Prepared.LowerBound > r.Warm.Cost {
		t.Errorf("got %+v", r)
	}
}

func TestOneDemandInAHundredChanges(t *testing.T) {
	demand := make([]float64, 2000)
	for v := range 1000 {
		demand[v] = float64(v + 1)
	}
	changed, differing := changeDemands(demand), 0
	for v := range demand {
		if changed[v] != demand[v] {
			differing++
		}
	}
	if slices.Sort(changed[:1000]); differing != 10 || !slices.Equal(changed, demand) {
		t.Errorf("%d demands differ, or they are not the same values", differing)
	}
}

func TestGrowthMeasuresAndPlots(t *testing.T) {
	report, err := testRunner(t).runGrowth(t.Context(), []Family{Lattice, Roads}, []int{1600, 100})
	if err != nil {
		t.Fatal(err)
	}
	var nodes []int
	for _, p := range report.Points {
		nodes = append(nodes, p.Nodes)
	}
	var picture bytes.Buffer
	if err := report.WritePNG(&picture); err != nil || !slices.Equal(nodes, []int{100, 1600, 100, 1600}) {
		t.Fatalf("got %v nodes, %v", nodes, err)
	}
	if _, err := png.Decode(&picture); err != nil {
		t.Error(err)
	}
}
