package pipe

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"unsafe"

	"github.com/tsgpu/tsgpu/internal/base/memory"
	"github.com/tsgpu/tsgpu/internal/base/pages"
)

const (
	// firstElements of an array are allocated on the head's word: enough for an image of 1024².
	firstElements = 1 << 20
	// growth bounds the rest to so many times what has arrived.
	growth = 16
)

// ErrTooLarge marks a message that is past a limit.
var ErrTooLarge = errors.New("too large")

var errShortHead = errors.New("the head of a message ends inside a field")

// Read receives a message. It returns io.EOF itself only between messages. After
// any error the stream cannot be read further.
func Read(r io.Reader) (Message, error) {
	head, err := readHead(r)
	if err != nil {
		return nil, err
	}
	d := decoder{head: head, room: maxElements, message: Message{}}
	for len(d.head) > 0 {
		if err := d.field(); err != nil {
			return nil, err
		}
	}
	if err := memory.Check(d.bytes); err != nil {
		return nil, err
	}
	for _, read := range d.payload {
		if err := read(r); err != nil {
			return nil, err
		}
	}
	return d.message, nil
}

func readHead(r io.Reader) ([]byte, error) {
	var prefix [prefixSize]byte
	if _, err := io.ReadFull(r, prefix[:]); err != nil {
		return nil, err
	}
	version, size := binary.NativeEndian.Uint32(prefix[4:]), binary.NativeEndian.Uint32(prefix[8:])
	switch {
	case string(prefix[:4]) != magic:
		return nil, errors.New("the input is not the Python package's protocol")
	case version != Version:
		return nil, fmt.Errorf("the package speaks protocol %d, but this program speaks %d", version, Version)
	case size > maxHead:
		return nil, fmt.Errorf("%w: the names and texts of a call take %d bytes; the limit is %d", ErrTooLarge, size, maxHead)
	}
	return readValues[byte](r, int(size))
}

// readValues allocates in step with what arrives, so that a false promise costs little.
func readValues[T Element](r io.Reader, count int) ([]T, error) {
	values := []T{}
	for len(values) < count {
		longer := pages.Make[T](min(count, max(firstElements, growth*len(values))))
		if _, err := io.ReadFull(r, memoryOf(longer[copy(longer, values):])); errors.Is(err, io.EOF) {
			return nil, io.ErrUnexpectedEOF
		} else if err != nil {
			return nil, err
		}
		values = longer
	}
	return values, nil
}

type decoder struct {
	head    []byte  // what is left of it
	short   bool    // whether more was taken than was left
	room    uint64  // elements that further arrays may have
	bytes   float64 // of the arrays so far
	message Message
	payload []func(io.Reader) error
}

func (d *decoder) field() (err error) {
	name := d.text()
	_, repeated := d.message[name]
	switch kind := d.integer(1); kind {
	case kindText:
		d.message[name] = d.text()
	case kindNumber:
		d.message[name] = math.Float64frombits(d.integer(8))
	case kindFloats:
		err = expect[float64](d, name)
	case kindIndices:
		err = expect[int32](d, name)
	case kindBytes:
		err = expect[byte](d, name)
	default:
		err = fmt.Errorf("the field %.40q is of the unknown kind %d", name, kind)
	}
	if d.short {
		return errShortHead
	} else if repeated {
		return fmt.Errorf("the field %.40q is given twice", name)
	}
	return err
}

// expect decodes an array's shape, and leaves its elements to be read after the head.
func expect[T Element](d *decoder, name string) error {
	shape, count := make([]int, d.integer(1)), uint64(1)
	for axis := range shape {
		extent := d.integer(8)
		if extent > math.MaxInt32 {
			return fmt.Errorf("%w: %.40q has an axis of %d; the limit is %d", ErrTooLarge, name, extent, math.MaxInt32)
		}
		shape[axis], count = int(extent), min(count*extent, maxElements+1)
	}
	if count > min(d.room, math.MaxInt/growth) {
		return fmt.Errorf("%w: with %.40q, the arrays of a call have over %d elements", ErrTooLarge, name, int64(maxElements))
	}
	d.room -= count
	d.bytes += float64(count) * float64(unsafe.Sizeof(T(0)))
	d.message[name] = nil
	d.payload = append(d.payload, func(r io.Reader) error {
		values, err := readValues[T](r, int(count))
		d.message[name] = Array[T]{shape, values}
		return err
	})
	return nil
}

func (d *decoder) take(size uint64) (taken []byte) {
	if size > uint64(len(d.head)) {
		d.head, d.short = nil, true
		return nil
	}
	taken, d.head = d.head[:size], d.head[size:]
	return taken
}

// integer takes one of 1, 4 or 8 bytes. It is 0 if the head has ended.
func (d *decoder) integer(size uint64) uint64 {
	switch b := d.take(size); len(b) {
	case 1:
		return uint64(b[0])
	case 4:
		return uint64(binary.NativeEndian.Uint32(b))
	case 8:
		return binary.NativeEndian.Uint64(b)
	}
	return 0
}

func (d *decoder) text() string { return string(d.take(d.integer(4))) }
