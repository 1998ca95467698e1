package pipe

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
)

// Write sends a message, with its fields in the order of their names.
func Write(w *bufio.Writer, m Message) error {
	e := encoder{head: make([]byte, prefixSize, 512)}
	for _, name := range slices.Sorted(maps.Keys(m)) {
		e.text(name)
		switch value := m[name].(type) {
		case string:
			e.head = append(e.head, kindText)
			e.text(value)
		case float64:
			e.head = binary.NativeEndian.AppendUint64(append(e.head, kindNumber), math.Float64bits(value))
		case Array[float64]:
			e.array(kindFloats, value.Shape, memoryOf(value.Values))
		case Array[int32]:
			e.array(kindIndices, value.Shape, memoryOf(value.Values))
		case Array[byte]:
			e.array(kindBytes, value.Shape, value.Values)
		default:
			return fmt.Errorf("the field %q is a %T, which no message can hold", name, value)
		}
	}
	copy(e.head, magic)
	binary.NativeEndian.PutUint32(e.head[4:], Version)
	binary.NativeEndian.PutUint32(e.head[8:], uint32(len(e.head)-prefixSize))
	for _, part := range slices.Insert(e.payload, 0, e.head) {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return w.Flush()
}

type encoder struct {
	head    []byte
	payload [][]byte
}

func (e *encoder) text(text string) {
	e.head = append(binary.NativeEndian.AppendUint32(e.head, uint32(len(text))), text...)
}

func (e *encoder) array(kind byte, shape []int, data []byte) {
	e.head = append(e.head, kind, byte(len(shape)))
	for _, extent := range shape {
		e.head = binary.NativeEndian.AppendUint64(e.head, uint64(extent))
	}
	e.payload = append(e.payload, data)
}
