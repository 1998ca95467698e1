package render

import (
	"github.com/mmcloughlin/avo/reg"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// wholeSlice is AVX2 taking a stencil's slice at a time, in pairs of registers. A stencil kernel is
// bound by its instructions, and most of those find a slice, a term or a scalar: the halves share them.
type wholeSlice struct{ *x86 }

type pair = [2]reg.Register

// takesWholeSlices reports whether a kernel is rendered so.
func (x *x86) takesWholeSlices() bool {
	return 2*x.lanes == ir.SliceRows && x.source.HasWholeSlices() && !x.source.IsWide()
}

func both(v reg.Register) pair { return pair{v, v} }

func (w wholeSlice) broadcast(buffer int) pair { return both(w.x86.broadcast(buffer)) }
func (w wholeSlice) number(x float64) pair     { return both(w.x86.number(x)) }
func (w wholeSlice) mask() pair                { panic("render: whole slices need no mask") }

func (w wholeSlice) load(buffer int) pair {
	first := w.streamed(w.element(buffer, w.row))
	return pair{w.read(first), w.read(first.Offset(w.lanes * floatSize))}
}

func (w wholeSlice) store(buffer int, v pair) {
	first := w.streamed(w.element(buffer, w.row))
	w.VMOVUPS(v[0], first)
	w.VMOVUPS(v[1], first.Offset(w.lanes*floatSize))
}

func (w wholeSlice) product(layout ir.Layout, matrix, buffer int) pair {
	return pair(w.stencilProduct(layout, matrix, buffer, 2))
}

func (w wholeSlice) apply(p primitive, a, b pair) pair {
	return pair{w.x86.apply(p, a[0], b[0]), w.x86.apply(p, a[1], b[1])}
}

func (w wholeSlice) accumulate(reduction int, p primitive, v pair) {
	w.x86.accumulate(reduction, p, w.x86.apply(p, v[0], v[1]))
}
