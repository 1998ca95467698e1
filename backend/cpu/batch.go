package cpu

import (
	"slices"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// Batch returns a device of one thread that runs each program on a problem in every lane of a vector.
// It runs the same kernels: to them a scalar is always a vector, and a sum has a part in each lane.
func (d *device) Batch(int) (batched backend.Device, lanes int, err error) {
	b := newDevice(d.set, 1)
	b.batch = d.set.lanes
	return b, b.batch, nil
}

// interleaved returns the stencil that applies m to so many interleaved vectors at once. Its lanes
// read consecutive elements, whatever m's do.
func interleaved(m *ir.Matrix, batch int) *ir.Matrix {
	wide := &ir.Matrix{Name: m.Name, Layout: ir.Stencil, Slices: make([]ir.Slice, 0, len(m.Slices)*batch)}
	patterns := map[[2]int32][]ir.Slice{}
	for _, slice := range m.Slices {
		key := [2]int32{slice.First, slice.Last}
		if patterns[key] == nil {
			for part := range batch {
				patterns[key] = append(patterns[key], appendInterleaved(wide, m, slice, part, batch))
			}
		}
		for _, part := range patterns[key] {
			part.Base = slice.Base * int32(batch)
			wide.Slices = append(wide.Slices, part)
		}
	}
	return wide
}

// appendInterleaved adds the terms for one of the slices that a slice of m becomes.
func appendInterleaved(wide, m *ir.Matrix, slice ir.Slice, part, batch int) ir.Slice {
	first, points := len(wide.Terms), ir.SliceRows/batch
	for _, term := range m.Terms[slice.First:slice.Last] {
		for point := range points {
			lane := part*points + point
			if term.Coefficient[lane] == 0 {
				continue
			}
			offset := (term.Offset + int32(m.Layout.Reach(lane)-point)) * int32(batch)
			t := slices.IndexFunc(wide.Terms[first:], func(t ir.Term) bool { return t.Offset == offset })
			if t < 0 {
				t, wide.Terms = len(wide.Terms)-first, append(wide.Terms, ir.Term{Offset: offset})
			}
			for i := range batch {
				wide.Terms[first+t].Coefficient[point*batch+i] += term.Coefficient[lane]
			}
		}
	}
	return ir.Slice{First: int32(first), Last: int32(len(wide.Terms))}
}
