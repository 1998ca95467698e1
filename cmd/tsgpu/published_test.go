package main

import (
	"math"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/internal/testing/testenv"
)

// listedDigits is the relative precision of the listed optima.
const listedDigits = 1e-10

// knownCase is a command on files in ../shared, and its optimum or its refusal.
type knownCase struct {
	line      string
	optimum   float64
	refusal   []string
	tolerance float64
}

func TestPublishedFiles(t *testing.T) {
	runKnown(t, "data", []knownCase{
		{line: "solve road/rome99.gr --demand demand/rome99.txt", optimum: 115209},
		{line: "solve road/rome99.gr --demand demand/rome99.txt --undirected", optimum: 114444},
		{line: "solve road/bremen_time.gr --demand demand/bremen.txt", optimum: 2876675},
		{line: "solve road/bremen_time.gr --demand demand/bremen.txt --undirected", optimum: 2736976},
		{line: "solve social/wiki-Vote.txt.gz --demand demand/wiki-Vote.txt", refusal: []string{"infeasible"}},
		{line: "solve social/wiki-Vote.txt.gz --demand demand/wiki-Vote.txt --undirected", optimum: 14},
		{line: "solve social/foodweb-baydry.konect --demand demand/foodweb.txt", optimum: 0.005770965374},
		{line: "solve social/foodweb-baydry.konect --demand demand/foodweb.txt --undirected", optimum: 0.00220466634557},
		{line: "solve social/lesmis.graph --demand demand/lesmis.txt", optimum: 29},
		{line: "solve matrix/karate.mtx --demand demand/karate.txt", optimum: 8},
		{line: "solve matrix/jagmesh7.mtx --demand demand/jagmesh7.txt", optimum: 115},
		{
			line: "solve matrix/west0067.mtx --demand demand/karate.txt", refusal: []string{
				"west0067.mtx", "unbounded", "negative",
			},
		},
		{line: "solve dimacs/grid_5x5.min", optimum: 27000},
		{line: "solve dimacs/netgen_8_08a.min", optimum: 142274536},
		{line: "assign assign/assign100.txt", optimum: 305},
		{line: "emd dotmark/ClassicImages/data32_1001.csv dotmark/ClassicImages/data32_1002.csv", optimum: 2.522654248047},
	})
}

func TestCasesThatBreakSolvers(t *testing.T) {
	runKnown(t, "cases", []knownCase{
		{line: "solve line.edges --demand rounded.demand", optimum: 2, tolerance: 5e-7},
		{line: "solve line.edges --demand short.demand", refusal: []string{"short.demand", "is 10 ", "is 8 ", "--normalize"}},
		{line: "solve line.edges --demand short.demand --normalize", optimum: 30},
		{line: "solve line.edges --demand tiny.demand", optimum: 3e-60},
		{line: "solve forbidden.edges --demand ends.demand", optimum: 1.75},
		{line: "solve zeros.edges --demand ends.demand", optimum: 3},
		{line: "solve large.edges --demand large.demand", optimum: 1.500000001e19},
		{line: "solve split.edges --demand ends.demand", refusal: []string{`component of node "1"`}},
		{line: "solve negative.edges --demand ends.demand", refusal: []string{"negative.edges", "line 2"}},
		{line: "solve roads.csv --demand depots.csv", optimum: 411},
		{line: "emd corner.csv opposite.csv", optimum: 3},
		{line: "emd corner.csv opposite.csv --metric linf", optimum: 2},
		{line: "emd corner.csv opposite.csv --metric l2", optimum: math.Sqrt(5)},
		{line: "emd corner.csv corner.csv", optimum: 0},
		{line: "emd corner.csv tall.csv", refusal: []string{"2x3", "3x2"}},
		{line: "emd corner.csv blank.csv", refusal: []string{"blank.csv"}},
		{line: "emd corner.csv signed.csv", refusal: []string{"signed.csv", "row 2", "column 2"}},
	})
}

func runKnown(t *testing.T, folder string, cases []knownCase) {
	t.Parallel()
	for _, c := range cases {
		t.Run(c.line, func(t *testing.T) { c.check(newDesk(t), testenv.Shared(t, folder)) })
	}
}

// check also has verify confirm the files that the command writes.
func (c knownCase) check(d desk, folder string) {
	run := func(line string, more ...string) *process {
		p := d.command(line+" --json", more...)
		p.Dir = folder
		return p
	}
	if c.refusal != nil {
		if p := run(c.line).expect(2, c.refusal...); p.stdout.Len() > 0 {
			d.Errorf("a refusal printed %q", &p.stdout)
		}
		return
	}
	eps, tolerance := 1e-3, max(c.tolerance, listedDigits)
	if strings.HasSuffix(c.line, "l2") {
		eps = 0.02
	}
	command, problem, _ := strings.Cut(c.line, " ")
	if command == "assign" {
		run(c.line).expect(0).encloses(c.optimum, 0, 1e-10)
		return
	}
	files := []string{"--flow", d.path("flow.csv"), "--potentials", d.path("potentials.csv")}
	run(c.line, files...).expect(0).encloses(c.optimum, tolerance, eps)
	run("verify "+problem, files...).expect(0).encloses(c.optimum, tolerance, eps)
}
