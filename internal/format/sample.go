package format

import (
	"encoding/binary"
	"math"
)

// SampleDecoder returns the reader of a binary number of NumPy's kind 'b', 'u',
// 'i' or 'f' and of size bytes, or nil if there is no such number.
func SampleDecoder(kind byte, size int, order binary.ByteOrder) func([]byte) float64 {
	bits := BitsDecoder(size, order)
	switch {
	case bits == nil:
		return nil
	case kind == 'u':
		return func(b []byte) float64 { return float64(bits(b)) }
	case kind == 'b':
		return func(b []byte) float64 { return float64(min(bits(b), 1)) }
	case kind == 'i':
		unused := 64 - 8*size
		return func(b []byte) float64 { return float64(int64(bits(b)<<unused) >> unused) }
	case kind == 'f' && size == 2:
		return func(b []byte) float64 { return halfFloat(uint16(bits(b))) }
	case kind == 'f' && size == 4:
		return func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) }
	case kind == 'f' && size == 8:
		return func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) }
	}
	return nil
}

// BitsDecoder returns the reader of an unsigned integer of size bytes, or nil if there is none.
func BitsDecoder(size int, order binary.ByteOrder) func([]byte) uint64 {
	switch size {
	case 1:
		return func(b []byte) uint64 { return uint64(b[0]) }
	case 2:
		return func(b []byte) uint64 { return uint64(order.Uint16(b)) }
	case 4:
		return func(b []byte) uint64 { return uint64(order.Uint32(b)) }
	case 8:
		return order.Uint64
	}
	return nil
}

// halfFloat widens an IEEE 754 binary16.
func halfFloat(bits uint16) float64 {
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	size := math.Ldexp(0x400+fraction, exponent-25)
	switch {
	case exponent == 0:
		size = math.Ldexp(fraction, -24)
	case exponent == 0x1f && fraction == 0:
		size = math.Inf(1)
	case exponent == 0x1f:
		size = math.NaN()
	}
	return math.Copysign(size, 1-2*float64(bits>>15))
}
