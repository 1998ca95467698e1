package cpu

import (
	"sync"
	"time"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// gatherIsQuicker times AVX-512's gather against a load for each lane, once a process.
// No feature flag tells: it depends on the vendor and on the microcode.
var gatherIsQuicker = sync.OnceValue(func() bool {
	return isQuicker(time.Now, sampleProduct(avx512, true), sampleProduct(avx512, false))
})

// sampleProduct returns a function that multiplies by a small matrix with scattered columns.
func sampleProduct(set instructionSet, gather bool) func() {
	const rows, perRow = 2048, 4
	space := &ir.Space{Name: "sample", Size: rows}
	m := &ir.Matrix{Rows: space, Cols: space, CSR: ir.CSR{Start: []int32{0}, Value: make([]float32, rows*perRow)}}
	for row := range int32(rows) {
		for k := range int32(perRow) {
			m.Column = append(m.Column, (row*11+k*23)%rows)
		}
		m.Start = append(m.Start, int32(len(m.Column)))
	}
	d := newDevice(set, 1)
	d.gather = func() bool { return gather }
	// A CPU device fails only on a zero plan.
	program, _ := d.Compile(ir.As[backend.Plan](&ir.Plan{Launches: []ir.Launch{{
		Kernel: productKernel(ir.Weighted), Space: space,
		Buffers: []*ir.Variable{space.Variable("x"), space.Variable("y")}, Matrices: []*ir.Matrix{m},
	}}}))
	return func() { _ = program.Run(1) }
}

// isQuicker reports whether a is at least as quick as b in most of several trials. A trial lasts
// until the clock moves, so a coarse clock counts runs to a tick and a fine one times a single run.
func isQuicker(now func() time.Time, a, b func()) bool {
	const fineTrials, coarseTrials = 12, 3
	pace := func(run func()) (each time.Duration, runs int) {
		start := now()
		for ; each == 0; each = now().Sub(start) {
			run()
			runs++
		}
		return each / time.Duration(runs), runs
	}
	trials, wins := fineTrials, 0
	if _, runs := pace(a); runs > 1 { // which also waits for the start of a tick
		trials = coarseTrials
	}
	for range trials {
		first, _ := pace(a)
		if second, _ := pace(b); first <= second {
			wins++
		}
	}
	return 2*wins >= trials
}
