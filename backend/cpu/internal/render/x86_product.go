package render

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/tsgpu/tsgpu/internal/ir"
)

func (x *x86) product(layout ir.Layout, matrix, buffer int) reg.Register {
	if layout.IsStencil() {
		return x.stencilProduct(layout, matrix, buffer, 1)[0]
	}
	at, last, base := x.slice(matrix, x.lanes)
	sum := x.read(operand.Mem{Base: x.field(matrix, matrixSeeds)}.Idx(base, 4))
	columns := operand.Mem{Base: x.field(matrix, matrixIndex)}.Idx(at, 4)
	input := x.element(buffer, nil)
	addColumns := func(fetch fetcher) {
		if layout == ir.Weighted {
			values := operand.Mem{Base: x.field(matrix, matrixValue)}.Idx(at, 4)
			x.loop(at, last, x.lanes, func() {
				x.VFMADD231PS(x.streamed(values), fetch(input, x.streamed(columns), false), sum)
			})
			return
		}
		signBit := x.constant(1 << 31)
		x.loop(at, last, x.lanes, func() {
			signs := x.vector()
			x.VANDPS(x.streamed(columns), signBit, signs)
			x.emit(add, sum, x.apply(xor, fetch(input, columns, true), signs), sum)
		})
	}
	if x.lanes == 16 { // AVX2 never gathers: that is slow on many of the processors that lack AVX-512
		x.labels++
		skip := fmt.Sprint("loads", x.labels)
		x.CMPB(operand.Mem{Base: x.matrices, Disp: matrix*matrixSize + matrixGather}, operand.U8(0))
		x.JEQ(operand.LabelRef(skip))
		addColumns(x.gather)
		x.Label(skip)
	}
	addColumns(x.loadEach) // has nothing left to do after gathers
	return sum
}

func (x *x86) field(matrix, offset int) reg.Register {
	return x.pointer(x.matrices, matrix*matrixSize+offset)
}

// slice loads the fields of the current row's slice, given the rows to a slice.
func (x *x86) slice(matrix, rows int) (first, last, base reg.Register) {
	address := x.GP64()
	x.MOVQ(x.row, address)
	x.SHRQ(operand.U8(log2(rows)), address)
	x.LEAQ(operand.Mem{Base: address}.Idx(address, 2), address) // a slice has three words
	x.LEAQ(operand.Mem{Base: x.field(matrix, matrixSlices)}.Idx(address, 4), address)
	word := func(offset int) reg.Register {
		r := x.GP64()
		x.MOVLQSX(operand.Mem{Base: address, Disp: offset}, r)
		return r
	}
	return word(sliceFirst), word(sliceLast), word(sliceBase)
}

// fetcher reads input at a vector of columns, ignoring their top bits if signed.
type fetcher func(input, columns operand.Mem, signed bool) reg.Register

func (x *x86) gather(input, columns operand.Mem, signed bool) reg.Register {
	index, result, all := x.vector(), x.vector(), x.K()
	if signed {
		x.VANDPS(columns, x.constant(math.MaxInt32), index)
	} else {
		x.VMOVUPS(columns, index)
	}
	x.KXNORW(reg.K0, reg.K0, all)
	x.VXORPS(result, result, result)
	x.VGATHERDPS(input.Idx(index, 4), all, result)
	return result
}

func (x *x86) loadEach(input, columns operand.Mem, signed bool) reg.Register {
	result := x.vector()
	for quarter := range x.lanes / 4 {
		four := result
		if quarter > 0 {
			four = x.vector()
		}
		for lane := range 4 {
			column := x.GP64()
			x.MOVL(columns.Offset(4*(4*quarter+lane)), column.As32())
			if signed {
				x.ANDL(operand.U32(math.MaxInt32), column.As32())
			}
			if lane == 0 {
				x.VMOVSS(input.Idx(column, 4), four.AsX())
			} else {
				x.VINSERTPS(operand.U8(lane<<4), input.Idx(column, 4), four.AsX(), four.AsX())
			}
		}
		if quarter > 0 && x.lanes == 16 {
			x.VINSERTF32X4(operand.U8(quarter), four.AsX(), result, result)
		} else if quarter > 0 {
			x.VINSERTF128(operand.U8(1), four.AsX(), result, result)
		}
	}
	return result
}

// stencilProduct returns the sums of so many vectors of rows, all in one slice.
func (x *x86) stencilProduct(layout ir.Layout, matrix, buffer, vectors int) (sums []reg.Register) {
	for range vectors {
		sums = append(sums, x.number(0))
	}
	if layout == ir.Stencil {
		x.addTerms(sums, layout, matrix, buffer)
		return sums
	}
	x.labels++
	unstrided, done := fmt.Sprint("unstrided", x.labels), fmt.Sprint("summed", x.labels)
	x.CMPB(operand.Mem{Base: x.matrices, Disp: matrix*matrixSize + matrixUnstrided}, operand.U8(0))
	x.JNE(operand.LabelRef(unstrided))
	x.addTerms(sums, layout, matrix, buffer)
	x.JMP(operand.LabelRef(done))
	x.Label(unstrided)
	x.addTerms(sums, ir.Stencil, matrix, buffer)
	x.Label(done)
	return sums
}

func (x *x86) addTerms(sums []reg.Register, layout ir.Layout, matrix, buffer int) {
	term, last, base := x.slice(matrix, ir.SliceRows)
	coefficients := x.GP64()
	x.MOVQ(term, coefficients)
	x.SHLQ(operand.U8(log2(ir.SliceRows*floatSize)), coefficients)
	x.ADDQ(x.field(matrix, matrixValue), coefficients)
	if len(sums)*x.lanes < ir.SliceRows {
		x.skipLanes(layout, coefficients, base)
	}
	input, offsets := x.GP64(), x.field(matrix, matrixIndex)
	x.LEAQ(x.element(buffer, base), input)
	x.loop(term, last, 1, func() {
		offset := x.GP64()
		x.MOVLQSX(operand.Mem{Base: offsets}.Idx(term, 4), offset)
		from := operand.Mem{Base: input}.Idx(offset, uint8(x.elementSize(buffer)))
		for i, sum := range sums {
			coefficient := operand.Mem{Base: coefficients, Disp: (i*x.lanes + x.half*x.lanes/2) * floatSize}
			if x.source.IsWide() {
				x.VFMADD231PD(x.widened(coefficient), x.readOf(buffer, from), sum)
			} else {
				x.VFMADD231PS(coefficient, x.strided(layout, from.Offset(layout.Reach(i*x.lanes)*floatSize)), sum)
			}
		}
		x.ADDQ(operand.U8(ir.SliceRows*floatSize), coefficients)
	})
}

// skipLanes moves a slice's coefficients and base on to the current row's lane.
func (x *x86) skipLanes(layout ir.Layout, coefficients, base reg.Register) {
	lane := x.GP64()
	x.MOVQ(x.row, lane)
	x.ANDQ(operand.U8(ir.SliceRows-1), lane)
	x.LEAQ(operand.Mem{Base: coefficients}.Idx(lane, 4), coefficients)
	switch layout {
	case ir.StencilDown:
		x.ADDQ(lane, lane)
	case ir.StencilUp:
		x.SHRQ(operand.U8(1), lane)
	}
	x.ADDQ(lane, base)
}

// strided reads the elements that the lanes of a stencil reach from an address.
func (x *x86) strided(layout ir.Layout, from operand.Mem) reg.Register {
	v := x.read(from)
	if layout == ir.Stencil {
		return v
	}
	next := from.Offset(x.lanes * floatSize)
	if layout == ir.StencilDown && x.lanes == 8 {
		x.VSHUFPS(operand.U8(0b10_00_10_00), next, v, v)
		x.VPERMPD(operand.U8(0b11_01_10_00), v, v)
		return v
	}
	reach := make([]uint32, x.lanes)
	for lane := range reach {
		reach[lane] = uint32(layout.Reach(lane))
	}
	order := x.read(x.table(fmt.Sprint("reach", int(layout)), reach...))
	if layout == ir.StencilDown {
		x.VPERMT2PS(next, order, v)
	} else {
		x.VPERMPS(v, order, v)
	}
	return v
}
