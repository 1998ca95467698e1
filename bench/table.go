package bench

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"runtime"
	"slices"
	"strconv"
)

// hardware describes where a benchmark ran.
type hardware struct {
	CPU     string `json:"cpu"`
	Threads int    `json:"threads"`
	System  string `json:"system"`
	Go      string `json:"go"`
}

func thisMachine() hardware {
	return hardware{
		CPU:     cmp.Or(procField("/proc/cpuinfo", "model name"), runtime.GOARCH),
		Threads: runtime.GOMAXPROCS(0), System: runtime.GOOS + "/" + runtime.GOARCH, Go: runtime.Version(),
	}
}

func (m hardware) String() string {
	return fmt.Sprintf("%s, %d threads, %s, %s", m.CPU, m.Threads, m.System, m.Go)
}

// printRow uses fixed widths, so that a row need not wait for those after it.
func printRow(w io.Writer, label string, cells ...string) {
	line := fmt.Sprintf("%-22s", label)
	for _, cell := range cells {
		line += fmt.Sprintf(" %9s", cell)
	}
	fmt.Fprintln(w, line)
}

// figure gives three significant digits with no exponent, and "-" for unknown.
func figure(x float64) string {
	if x == 0 {
		return "-"
	}
	decimals := 0
	for bound := 100.0; x < bound && decimals < 6; bound /= 10 {
		decimals++
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

func (m measurement) time() string {
	switch {
	case m.Failure != "":
		return "failed"
	case m.CutOff:
		return ">" + figure(m.Seconds)
	}
	return figure(m.Seconds)
}

func (m measurement) megabytes() string { return figure(float64(m.PeakBytes) / 1e6) }

func (s advantage) String() string {
	switch {
	case s.Times == 0:
		return "-"
	case s.AtLeast:
		return ">" + figure(s.Times) + "x"
	}
	return figure(s.Times) + "x"
}

func speedupCells(speedups byMode[advantage]) (cells []string) {
	for _, s := range speedups.list() {
		cells = append(cells, s.String())
	}
	return cells
}

var modeTitles = []string{"default", "1 thread", "exact"}

func printSuiteHead(w io.Writer, report *suiteReport, peers []string) {
	fmt.Fprintln(w, report.Machine)
	fmt.Fprintln(w,
		"Seconds to solve, reading excluded, each in a fresh process; then tsgpu's speed-up over the fastest peer.")
	fmt.Fprintln(w,
		"tsgpu runs at its default eps on all threads and on one, and exactly on all. "+
			"The peers are exact and single-threaded.")
	fmt.Fprintln(w, `A peer marked ">" was cut off at that time, and a speed-up marked ">" is a lower bound.`)
	for _, name := range slices.Sorted(maps.Keys(report.Absent)) {
		fmt.Fprintf(w, "%s is left out: it %s\n", name, report.Absent[name])
	}
	fmt.Fprintln(w)
	printRow(w, "case", slices.Concat(modeTitles, []string{"peak MB"}, peers, modeTitles)...)
}

func printCase(w io.Writer, c caseReport, peers []string) {
	cells := []string{c.Own.Default.time(), c.Own.OneThread.time(), c.Own.Exact.time(), c.Own.Default.megabytes()}
	for _, name := range peers {
		cells = append(cells, c.Peers[name].time())
	}
	printRow(w, c.Name, append(cells, speedupCells(meanSpeedups([]caseReport{c}, ""))...)...)
	for _, name := range peers {
		if err := firstFailure(name, c.Peers[name]); err != nil {
			fmt.Fprintln(w, "   ", err)
		}
	}
}

func printGroups(w io.Writer, groups []groupReport) {
	fmt.Fprintln(w, "\nGeometric means of the speed-up: over the fastest peer, then over LEMON's faster algorithm.")
	printRow(w, "group", slices.Concat([]string{"cases"}, modeTitles, modeTitles)...)
	for _, g := range groups {
		printRow(w, g.Group, slices.Concat([]string{strconv.Itoa(g.Cases)}, speedupCells(g.AgainstFastest),
			speedupCells(g.AgainstLEMON))...)
	}
}

// shownShare of an iteration earns a kernel a row in the table.
const shownShare = 0.03

func printKernelHead(w io.Writer, report *kernelReport) {
	fmt.Fprintf(w,
		"%v\nOne iteration of the booster, back ends on %d thread(s) and baselines on one; "+
			"under each back end, its kernels of %g%% or more.\n",
		report.Machine, report.Threads, 100*shownShare)
	fmt.Fprintln(w,
		"GB/s counts each vector and matrix entry once a fused kernel. Streaming is x += y over the same working set.")
}

func printThroughput(w io.Writer, t problemRates) {
	fmt.Fprintf(w, "\n%s: %d edges, working set %s MB, streaming %s GB/s\n",
		t.Name, t.Edges, figure(float64(t.WorkingSetBytes)/1e6), figure(t.StreamGBPerSecond))
	printRow(w, "", "ms", "Medges/s", "GB/s", "of stream", "vs go", "vs vek", "vs tape")
	seconds := map[string]float64{}
	for _, e := range t.Engines {
		seconds[e.Name] = e.Seconds
	}
	cells := func(r kernelRate) []string {
		return []string{
			figure(1e3 * r.Seconds), figure(r.EdgesPerSecond / 1e6), figure(r.GBPerSecond),
			figure(100*r.GBPerSecond/t.StreamGBPerSecond) + "%",
		}
	}
	for _, e := range t.Engines {
		printRow(w, e.Name, append(cells(e.kernelRate),
			ratio(seconds[plainEngine], e.Seconds), ratio(seconds[unfusedEngine], e.Seconds),
			ratio(seconds[tapeEngine], e.Seconds))...)
		for _, k := range e.Kernels {
			if k.Seconds >= shownShare*e.Seconds {
				printRow(w, "  "+k.Name, cells(k)...)
			}
		}
	}
}
