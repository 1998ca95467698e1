package batch

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/internal/format"
)

func readJobs(t *testing.T, table, graph string) ([]Job, []string, error) {
	t.Helper()
	return ReadJobs(t.Context(), format.Input{Path: "jobs.csv", Reader: strings.NewReader(table)}, graph)
}

func TestLayoutsOfAJobFile(t *testing.T) {
	for _, c := range []struct {
		table, graph string
		want         Cells
	}{
		{"a,b\nx.png,y.png\n", "", Cells{A: "x.png", B: "y.png"}},
		{"x.png,y.png\n", "", Cells{A: "x.png", B: "y.png"}},
		{"a,b\nmy x.png,my y.png\n", "", Cells{A: "my x.png", B: "my y.png"}},
		{"\ufeffImage 2;Image_1\r\n# later\r\n\"y;1.png\";x.png\r\n", "", Cells{A: "x.png", B: "y;1.png"}},
		{"id,graph,demand,flow\nmay,g.gr,d.txt,f.csv\n", "other.gr", Cells{Graph: "g.gr", Demand: "d.txt", Flow: "f.csv"}},
		{"graph\ng.min\n", "", Cells{Graph: "g.min"}},
		{"demand\nd.txt\n", "g.gr", Cells{Graph: "g.gr", Demand: "d.txt"}},
		{"d.txt\n", "g.gr", Cells{Graph: "g.gr", Demand: "d.txt"}},
	} {
		jobs, notes, err := readJobs(t, c.table, c.graph)
		if err != nil || len(jobs) != 1 || jobs[0].Err != nil || jobs[0].Paths != c.want || notes != nil {
			t.Errorf("%q: got %+v, %v, %v", c.table, jobs, notes, err)
		}
	}
}

func TestBadJobFiles(t *testing.T) {
	for _, table := range []string{"", "a,b\n", "x,y,z\n", "a,first,b\n1,2,3\n"} {
		if _, _, err := readJobs(t, table, ""); err == nil || !strings.Contains(err.Error(), "jobs.csv") {
			t.Errorf("%q: got %v", table, err)
		}
	}
}

func TestABadRowSpoilsNoOther(t *testing.T) {
	jobs, notes, err := readJobs(t, "a,b,demand,flow,eps\nx,y,,f,1\nx,,,,\nx,y,d,,\n,,d,,\nx,y,,f,\nx,y,,,,extra\nx,y\n",
		"")
	if err != nil || len(notes) != 1 || !strings.Contains(notes[0], `"eps"`) {
		t.Fatalf("got %v, %v", notes, err)
	}
	var good []int
	for _, job := range jobs {
		if job.Err == nil {
			good = append(good, job.Line)
		}
	}
	if len(jobs) != 7 || !slices.Equal(good, []int{2, 8}) {
		t.Errorf("got %d jobs, with the good ones on lines %v", len(jobs), good)
	}
}

func TestPathsStartBesideTheJobFile(t *testing.T) {
	t.Chdir(t.TempDir())
	path := writeFile(t, "jobs.csv", "a,b\nboth,here\n")
	beside := writeFile(t, filepath.Join(filepath.Dir(path), "both"), "")
	for _, name := range []string{"both", "here"} {
		if err := os.WriteFile(name, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	jobs, _, err := ReadJobs(t.Context(), format.File(path), "")
	if err != nil || jobs[0].Paths != (Cells{A: beside, B: "here"}) {
		t.Errorf("got %+v, %v", jobs, err)
	}
}
