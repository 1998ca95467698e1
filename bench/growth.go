package bench

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

const (
	// threadedNodes is the size at which one thread is compared with all.
	threadedNodes = 1_000_000
	// largeImage is the number of pixels of the pair that tries the memory.
	largeImage = 4096 * 4096
)

// growthReport is the outcome of Growth.
type growthReport struct {
	Machine hardware      `json:"machine"`
	Points  []growthPoint `json:"points"`
}

// growthPoint is a family's problem of one size.
type growthPoint struct {
	Family Family `json:"family"`
	measurement
	OneThread *measurement `json:"one_thread,omitempty"`
}

func (r Runner) runGrowth(ctx context.Context, families []Family, sizes []int) (*growthReport, error) {
	report := &growthReport{Machine: thisMachine()}
	fmt.Fprintf(r.Table,
		"%v\nSeconds and peak memory at the default eps (1%% for clouds of a million), "+
			"each also as a multiple of the row above; then one thread against all.\n\n", report.Machine)
	printRow(r.Table, "family", "nodes", "steps", "seconds", "growth", "peak MB", "growth", "1 thread", "speed-up")
	var failures error
	for _, family := range families {
		var previous growthPoint
		for _, nodes := range family.sizes(sizes) {
			p := r.point(ctx, family, nodes)
			if ctx.Err() != nil {
				return report, ctx.Err()
			}
			report.Points = append(report.Points, p)
			printRow(r.Table, string(family), p.cells(previous)...)
			failures = errors.Join(failures, firstFailure(fmt.Sprintf("%s at %d nodes", family, nodes), p.runs()...))
			previous = p
		}
	}
	return report, failures
}

func (f Family) sizes(asked []int) []int {
	if len(asked) > 0 {
		return slices.Sorted(slices.Values(asked))
	}
	sizes := []int{1e4, 1e5, threadedNodes, 1e7}
	if f == Clouds || f == Samples {
		return sizes[:3]
	}
	if f == Lattice {
		sizes = append(sizes, largeImage)
	}
	return sizes
}

func (r Runner) point(ctx context.Context, family Family, nodes int) growthPoint {
	p := growthPoint{Family: family, measurement: r.own(ctx, job{Family: family, Nodes: nodes})}
	if nodes == threadedNodes {
		p.OneThread = new(r.own(ctx, job{Family: family, Nodes: nodes, Threads: 1}))
	}
	return p
}

func (p growthPoint) runs() []measurement {
	if p.OneThread == nil {
		return []measurement{p.measurement}
	}
	return []measurement{p.measurement, *p.OneThread}
}

func (p growthPoint) cells(previous growthPoint) []string {
	cells := []string{
		strconv.Itoa(p.Nodes), strconv.Itoa(p.Iterations),
		p.time(), ratio(p.Seconds, previous.Seconds),
		p.megabytes(), ratio(float64(p.PeakBytes), float64(previous.PeakBytes)),
	}
	if p.OneThread != nil {
		cells = append(cells, p.OneThread.time(), ratio(p.OneThread.Seconds, p.Seconds))
	}
	return cells
}

func ratio(x, base float64) string {
	if base == 0 {
		return "-"
	}
	return advantage{Times: x / base}.String()
}
