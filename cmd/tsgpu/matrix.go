package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sync"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/batch"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/output"
	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/tables"
)

// matrixReport is the answer for every pair of some images. The gap and the
// status are the worst pair's, and a pair that was never started has NaN.
type matrixReport struct {
	Files       []string   `json:"files"`
	Distances   [][]number `json:"distances"`
	LowerBounds [][]number `json:"lower_bounds"`
	Gap         number     `json:"gap"`
	effort

	mu     sync.Mutex
	solved int
}

func (e *emdRun) runMatrix(ctx context.Context, paths []string) error {
	if err := cmp.Or(e.solver.settle(), e.check(paths...)); err != nil {
		return err
	}
	target, err := e.console.claim(output.NewGuard(paths...), e.matrix, "npy")
	if err != nil {
		return err
	}
	clock := startStopwatch()
	images, err := interruptible(ctx, func() ([]tsgpu.Image, error) { return e.readImages(ctx, paths) })
	if err != nil {
		return err
	}
	m := newMatrixReport(paths)
	m.Seconds.Read = clock.lap()
	if err := e.solvePairs(ctx, images, m); err != nil {
		return err
	}
	m.Seconds.Solve = clock.lap()
	if m.Status == tsgpu.WithinEps && !e.console.json {
		e.console.note("the largest certified gap is " + m.Gap.rounded(3))
	}
	return cmp.Or(
		writeTo(target, func(w io.Writer) error { return m.write(w, output.Extension(e.matrix) == "npy") }),
		e.console.print(m, m.table(verbatim)),
		report{Gap: m.Gap, effort: m.effort}.shortfall(ctx, targetGap(e.solver.options, e.metric),
			e.solver.options.TimeLimit),
	)
}

func (e *emdRun) solvePairs(ctx context.Context, images []tsgpu.Image, m *matrixReport) error {
	var pairs [][2]int
	for j := 1; j < len(images); j++ {
		p, err := e.poseImages(images[0], images[j], e.solver.options) // a misfit fails before any solve
		if err != nil {
			return err
		}
		m.Nodes, m.Edges = p.graph.Nodes(), p.graph.Edges()
		for i := range j {
			pairs = append(pairs, [2]int{i, j})
		}
	}
	defer e.console.live(func() string { return fmt.Sprintf("%d of %d pairs", m.count(), len(pairs)) })()
	workers, options := e.solver.sideBySide(len(pairs), e.jobs)
	err := batch.Each(ctx, len(pairs), workers, func(ctx context.Context, k int) error {
		return guarded(func() error {
			i, j := pairs[k][0], pairs[k][1]
			result, err := tsgpu.EMD(ctx, images[i], images[j], e.with(options))
			if err == nil {
				e.console.note(result.Notes...)
				m.add(i, j, result)
			}
			return err
		})
	})
	if m.count() < len(pairs) {
		m.Status, m.Gap = tsgpu.Stopped, number(math.Inf(1))
	}
	if errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

func newMatrixReport(paths []string) *matrixReport {
	m := &matrixReport{Files: paths, effort: effort{Status: tsgpu.Optimal, Stages: []string{}}}
	for i := range paths {
		row := slices.Repeat([]number{number(math.NaN())}, len(paths))
		row[i] = 0
		m.Distances, m.LowerBounds = append(m.Distances, row), append(m.LowerBounds, slices.Clone(row))
	}
	return m
}

func (m *matrixReport) add(i, j int, r *tsgpu.Result) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.Distances[i][j], m.Distances[j][i] = number(r.Cost), number(r.Cost)
	m.LowerBounds[i][j], m.LowerBounds[j][i] = number(r.LowerBound), number(r.LowerBound)
	if number(r.Gap) > m.Gap {
		m.Gap, m.Status = number(r.Gap), r.Status
	}
	for _, stage := range r.Stages {
		if !slices.Contains(m.Stages, stage) {
			m.Stages = append(m.Stages, stage)
		}
	}
	m.Backend = r.Backend
	m.Iterations += r.Iterations
	m.solved++
}

func (m *matrixReport) count() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.solved
}

func (m *matrixReport) table(heading func(string) string) [][]string {
	rows := [][]string{{""}}
	for i, name := range m.Files {
		rows[0] = append(rows[0], heading(name))
		row := []string{heading(name)}
		for _, distance := range m.Distances[i] {
			row = append(row, distance.String())
		}
		rows = append(rows, row)
	}
	return rows
}

func (m *matrixReport) write(w io.Writer, array bool) error {
	if !array {
		return writeCSV(w, m.table(tables.Cell))
	}
	var values []float64
	for _, distance := range slices.Concat(m.Distances...) {
		values = append(values, float64(distance))
	}
	return format.WriteNPY(w, []int{len(m.Files), len(m.Files)}, values)
}
