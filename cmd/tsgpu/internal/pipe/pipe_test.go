package pipe

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tsgpu/tsgpu/internal/base/memory"
)

func encoded(t testing.TB, m Message) []byte {
	t.Helper()
	var stream bytes.Buffer
	if err := Write(bufio.NewWriter(&stream), m); err != nil {
		t.Fatal(err)
	}
	return stream.Bytes()
}

func sample() Message {
	return Message{
		"op": "emd", "": "naïve", "eps": math.Inf(-1),
		"image":  Array[float64]{[]int{2, 3}, []float64{1, 2, 3, 4, 5, 6}},
		"scalar": Array[float64]{[]int{}, []float64{7}},
		"empty":  Array[int32]{[]int{4, 0}, []int32{}},
		"tail":   Vector([]int32{-1, math.MaxInt32}),
		"file":   Vector([]byte("png")),
	}
}

func TestMessagesArriveAsTheyWereSent(t *testing.T) {
	long := make([]byte, firstElements+5)
	for i := range long {
		long[i] = byte(i % 251)
	}
	messages := []Message{sample(), {}, {"long": Vector(long)}}
	var stream bytes.Buffer
	for _, m := range messages {
		stream.Write(encoded(t, m))
	}
	in := iotest.HalfReader(&stream)
	for i, want := range messages {
		if got, err := Read(in); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("message %d differs, with the error %v", i, err)
		}
	}
	if _, err := Read(in); !errors.Is(err, io.EOF) {
		t.Errorf("the end is %v", err)
	}
}

func TestMemoryMayBeUsedAgainOnceItIsWritten(t *testing.T) {
	in, out, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer in.Close()
	const size, rounds = 300_001, 20
	go func() {
		defer out.Close()
		data := make([]byte, size)
		for round := range byte(rounds) {
			for i := range slices.Backward(data) {
				data[i] = round
			}
			if n, err := Splicer(out).Write(data); n != size || err != nil {
				t.Errorf("wrote %d bytes: %v", n, err)
			}
		}
	}()
	got, piece := 0, make([]byte, 1000)
	for {
		n, err := in.Read(piece)
		for _, b := range piece[:n] {
			if int(b) != got/size {
				t.Fatalf("byte %d is %d", got, b)
			}
			got++
		}
		if err != nil {
			break
		}
	}
	if got != size*rounds {
		t.Errorf("got %d bytes", got)
	}
}

func TestACutMessageIsNotACleanEnd(t *testing.T) {
	whole := encoded(t, sample())
	for size := 1; size < len(whole); size++ {
		if _, err := Read(bytes.NewReader(whole[:size])); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Fatalf("after %d bytes: %v", size, err)
		}
	}
}

func framed(version uint32, head []byte) []byte {
	prefix := binary.NativeEndian.AppendUint32([]byte(magic), version)
	return append(binary.NativeEndian.AppendUint32(prefix, uint32(len(head))), head...)
}

// promise is the head of an array, whose elements never come.
func promise(name string, shape ...int) []byte {
	var e encoder
	e.text(name)
	e.array(kindFloats, shape, nil)
	return e.head
}

func TestBadMessagesAreRefusedInLittleMemory(t *testing.T) {
	const wide = 1 << 16
	t.Setenv(memory.Variable, "1000")
	for _, c := range []struct {
		mention string
		stream  []byte
	}{
		{"not the Python package's", []byte("from,to,weight\n")},
		{"speaks protocol 2", framed(2, nil)},
		{"too large", framed(Version, make([]byte, maxHead+1))},
		{"too large", framed(Version, promise("a", -1))},
		{"too large", framed(Version, promise("a", wide, wide, wide, wide))},
		{"too large", framed(Version, slices.Concat(promise("a", wide, wide), promise("b", 1)))},
		{"unexpected EOF", framed(Version, promise("a", wide, wide/1024))},
		{"needs over 34.4 GB", framed(Version, promise("a", wide, wide))},
		{"twice", framed(Version, slices.Concat(promise("a", 0), promise("a", 0)))},
		{"ends inside a field", framed(Version, promise("a", 3)[:9])},
		{"unknown kind", framed(Version, []byte("\x00\x00\x00\x00?"))},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Read(bytes.NewReader(c.stream))
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), c.mention) ||
			used > 16*firstElements {
			t.Errorf("want %q; got %v, after %d bytes were allocated", c.mention, err, used)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(encoded(f, sample()))
	f.Add(framed(Version, promise("a", 1<<16, 1<<16)))
	f.Fuzz(func(t *testing.T, stream []byte) {
		in := bytes.NewReader(stream)
		m, err := Read(in)
		if err != nil {
			return
		}
		written := encoded(t, m)
		again, err := Read(bytes.NewReader(written))
		if err != nil || len(written) != len(stream)-in.Len() || !bytes.Equal(encoded(t, again), written) {
			t.Errorf("a message changed when it was written and read again: %v", err)
		}
	})
}
