package bench

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/tsgpu/tsgpu"
)

// AssignPeers names the solvers that Assign is compared with, the steadiest first. Only POT solves transport.
var AssignPeers = []string{"pot", "lap", "scipy"}

var assignProbes = map[string]string{
	"pot": "import importlib.metadata as m; m.version('pot')", "lap": "import lap", "scipy": "import scipy.optimize",
}

// AssignOptions pick what Assign measures.
type AssignOptions struct {
	// Families are among MatrixFamilies, and Peers among AssignPeers.
	Families, Peers []string
	Sizes           []int
	// Limit cuts a peer off. So does being slower than another, unless Patient is set.
	Limit   time.Duration
	Patient bool
}

// assignReport is the outcome of Assign.
type assignReport struct {
	Machine hardware `json:"machine"`
	// Absent says why each peer that was left out could not run.
	Absent map[string]string `json:"absent,omitempty"`
	Cases  []matrixReport    `json:"cases"`
}

// matrixReport holds the times of one job, "assign" or "transport", on one matrix.
type matrixReport struct {
	Job     string                 `json:"job"`
	Family  string                 `json:"family"`
	Size    int                    `json:"size"`
	Own     measurement            `json:"tsgpu"`
	Peers   map[string]measurement `json:"peers"`
	Speedup advantage              `json:"speedup"`
}

// quickSeconds is how long a quick solve is repeated for, by tsgpu and by matrices.py alike.
const quickSeconds = 0.2

func (r Runner) runAssign(ctx context.Context, options AssignOptions) (*assignReport, error) {
	folder, err := os.MkdirTemp("", "tsgpu-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder) //nolint:errcheck // only a temporary folder is left behind
	if err := os.CopyFS(folder, drivers); err != nil {
		return nil, err
	}
	report := &assignReport{Machine: thisMachine(), Absent: map[string]string{}}
	options.Peers = slices.DeleteFunc(slices.Clone(options.Peers), func(name string) bool {
		err := try(ctx, "python3 with the PyPI package "+name, "python3", "-c", assignProbes[name])
		if err != nil {
			report.Absent[name] = err.Error()
		}
		return err != nil
	})
	r.printAssignHead(report, options.Peers)
	var failures error
	for _, family := range matrixFamilies {
		for _, size := range options.Sizes {
			if !slices.Contains(options.Families, family.name) {
				continue
			}
			m := family.make(size)
			if err := m.write(filepath.Join(folder, matrixFile)); err != nil {
				return report, err
			}
			for _, job := range []string{"assign", "transport"} {
				row := matrixReport{Job: job, Family: family.name, Size: size, Own: r.timeMatrix(ctx, m, job)}
				row.racePeers(ctx, folder, options)
				if ctx.Err() != nil {
					return report, ctx.Err()
				}
				report.Cases, failures = append(report.Cases, row), errors.Join(failures, r.printMatrix(row, options.Peers))
			}
		}
	}
	return report, failures
}

const matrixFile = "matrix"

// write stores native float64s: the numbers of rows and of columns, their masses, and the costs by rows.
func (m matrix) write(path string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w, sides := bufio.NewWriter(file), []float64{float64(len(m.supply)), float64(len(m.demand))}
	for _, values := range append([][]float64{sides, m.supply, m.demand}, m.costs...) {
		err = cmp.Or(err, binary.Write(w, binary.NativeEndian, values))
	}
	return cmp.Or(err, w.Flush(), file.Close())
}

func (m matrix) solve(ctx context.Context, job string, options tsgpu.Options) (*tsgpu.Result, error) {
	if job == "assign" {
		a, err := tsgpu.Assign(ctx, m.costs, options)
		if err != nil {
			return nil, err
		}
		return &a.Result, nil
	}
	plan, err := tsgpu.Transport(ctx, m.supply, m.demand, m.costs, options)
	if err != nil {
		return nil, err
	}
	return &plan.Result, nil
}

func (r Runner) timeMatrix(ctx context.Context, m matrix, job string) measurement {
	run := func() measurement {
		return timeSolve(func() (*tsgpu.Result, error) { return m.solve(ctx, job, tsgpu.Options{Backend: r.Backend}) })
	}
	runtime.GC()
	first := run()
	if !first.finished() {
		return first
	}
	return median(max(r.Repeats, int(quickSeconds/max(first.Seconds, 1e-5))), measurement.finished, run)
}

func (row *matrixReport) racePeers(ctx context.Context, folder string, options AssignOptions) {
	row.Peers = map[string]measurement{}
	limit := options.Limit.Seconds()
	for _, name := range options.Peers {
		if row.Job == "transport" && name != "pot" {
			continue
		}
		m := measure(ctx, limit, []string{
			"python3", filepath.Join(folder, "drivers", "matrices.py"), name, row.Job, filepath.Join(folder, matrixFile),
		})
		if m.finished() && row.Own.finished() && math.Abs(m.Cost-row.Own.Cost) > 1e-9*math.Abs(row.Own.Cost) {
			m.Failure = fmt.Sprintf("its total is %v, and ours %v", m.Cost, row.Own.Cost)
		}
		if row.Peers[name] = m; m.finished() && !options.Patient {
			limit = min(limit, m.Seconds+4*quickSeconds)
		}
	}
	row.Speedup = speedup(row.Own, caseReport{Peers: row.Peers}.fastest(""))
}

func (r Runner) printAssignHead(report *assignReport, peers []string) {
	fmt.Fprintf(r.Table, "%v\nSeconds to the optimum, then tsgpu's speed-up over the fastest peer. "+
		"The peers are single-threaded; one marked \">\" was cut off.\n", report.Machine)
	for _, name := range slices.Sorted(maps.Keys(report.Absent)) {
		fmt.Fprintf(r.Table, "%s is left out: it %s\n", name, report.Absent[name])
	}
	fmt.Fprintln(r.Table)
	printRow(r.Table, "case", slices.Concat([]string{"n", "tsgpu"}, peers, []string{"speed-up"})...)
}

// printMatrix returns what failed in the row.
func (r Runner) printMatrix(row matrixReport, peers []string) error {
	label := row.Job + " " + row.Family
	cells, failures := []string{fmt.Sprint(row.Size), row.Own.time()}, firstFailure(label, row.Own)
	for _, name := range peers {
		cells = append(cells, row.Peers[name].time())
		failures = errors.Join(failures, firstFailure(label+": "+name, row.Peers[name]))
	}
	printRow(r.Table, label, append(cells, row.Speedup.String())...)
	return failures
}
