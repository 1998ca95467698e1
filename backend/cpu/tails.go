package cpu

import (
	"github.com/tsgpu/tsgpu/backend/cpu/internal/kernels"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// splitRow is the end of a hub's row, which would have padded its whole slice.
type splitRow struct {
	first, last int32 // its entries in the source matrix
	seed        int   // where its sum goes
}

// tails is a matrix with a slice for each split row, whose entries are dealt across the lanes.
type tails struct {
	sliced
	rows []splitRow
}

func (d *device) layOutTails(m *ir.Matrix, rows []splitRow) *tails {
	t := &tails{sliced{Matrix: kernels.Matrix{Source: m, Seeds: make([]float32, d.set.lanes)}}, rows}
	stored := 0
	for _, row := range rows {
		next := stored + roundUp(int(row.last-row.first), d.set.lanes)
		t.Slices, stored = append(t.Slices, ir.Slice{First: int32(stored), Last: int32(next)}), next
	}
	d.allocateEntries(&t.Matrix, stored)
	for i, row := range rows {
		t.fillSlice(t.Slices[i], []int32{row.first, row.last}, 1)
	}
	return t
}

// productKernel is y = M·x, of which the catalog has generated code.
func productKernel(layout ir.Layout) *ir.Kernel {
	return &ir.Kernel{
		Code:    []ir.Instr{{Op: ir.Product}, {Op: ir.Store, Buffer: 1}},
		Buffers: 2, Layouts: []ir.Layout{layout},
	}
}

// tailLaunch multiplies the tails by input and leaves each row's sum in seeds.
func (d *device) tailLaunch(t *tails, input, seeds []float32) *launch {
	l := d.newLaunch(productKernel(t.Source.Layout), len(t.rows)*d.set.lanes)
	sums := d.memory.vector(l.rows, 1)
	l.args = kernels.Args{Buffers: [][]float32{input, sums}, Matrices: []kernels.Matrix{t.Matrix}}
	l.work += len(t.Index)
	l.finish = func() {
		for i, row := range t.rows {
			seeds[row.seed] = 0
			for _, sum := range sums[ir.Guard+i*l.lanes:][:l.lanes] {
				seeds[row.seed] += sum
			}
		}
	}
	return l
}
