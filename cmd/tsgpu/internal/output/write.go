package output

import (
	"bufio"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/term"
	"golang.org/x/text/runes"
	"golang.org/x/text/transform"
)

// bufferSize makes system calls rare beside the formatting of numbers.
const bufferSize = 1 << 16

// File is a target and what goes in it.
type File struct {
	Target *Target
	Encode func(io.Writer) error
}

// Write writes each file as a draft beside its target, and renames the drafts only
// when all are on disk, so a failure or a kill leaves the earlier files as they
// were. Streams come last. A name that ends in .gz or .zst is compressed.
func Write(files ...File) error {
	var regular, streams []File
	for _, f := range files {
		if f.Target.stream {
			streams = append(streams, f)
		} else {
			regular = append(regular, f)
		}
	}
	if err := replace(regular); err != nil {
		return err
	}
	for _, f := range streams {
		if err := f.writeStream(); err != nil {
			return writeError(f.Target.name, err)
		}
	}
	return nil
}

func (f File) writeStream() error {
	stream, err := f.Target.OpenStream()
	if err != nil {
		return err
	}
	return cmp.Or(f.encode(stream), stream.Close())
}

// OpenStream opens a target of which IsStream holds. A named pipe waits for its reader.
func (t *Target) OpenStream() (io.WriteCloser, error) {
	if t.stdout && term.IsTerminal(int(os.Stdout.Fd())) {
		return transform.NewWriter(os.Stdout, withoutControls), nil
	} else if t.stdout {
		return unclosed{os.Stdout}, nil
	}
	return os.OpenFile(t.path, os.O_WRONLY|os.O_APPEND, 0)
}

// withoutControls keeps a name in a table from steering the terminal that shows it.
var withoutControls = runes.Map(func(r rune) rune {
	if unicode.IsControl(r) && r != '\n' && r != '\t' {
		return unicode.ReplacementChar
	}
	return r
})

type unclosed struct{ io.Writer }

func (unclosed) Close() error { return nil }

func (f File) encode(w io.Writer) error {
	packed, err := compress(w, f.Target.name)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(packed, bufferSize)
	return cmp.Or(f.Encode(buffered), buffered.Flush(), packed.Close())
}

func compress(w io.Writer, name string) (io.WriteCloser, error) {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".gz":
		return gzip.NewWriter(w), nil
	case ".zst":
		return zstd.NewWriter(w)
	}
	return unclosed{w}, nil
}

// Extension returns the lower-case extension that tells what a file holds,
// without the dot: "csv" for both flow.CSV and flow.csv.gz.
func Extension(name string) string {
	name = strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(name), ".gz"), ".zst")
	return strings.TrimPrefix(filepath.Ext(name), ".")
}

// IsCompressed reports whether Write would compress a file of this name.
func IsCompressed(name string) bool {
	extension := strings.ToLower(filepath.Ext(name))
	return extension == ".gz" || extension == ".zst"
}
