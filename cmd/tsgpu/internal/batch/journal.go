package batch

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"sync"
)

// Version is that of the result lines. Keys may be added under one version; it
// rises only if the meaning of a key changes.
const Version = 1

// maxLine is far above any result line, and keeps a wrong file out of memory.
const maxLine = 1 << 20

// lineStart opens every result line, which tells a torn one from foreign text.
const lineStart = `{"version":`

// ErrNotResults marks a file that holds something other than result lines.
var ErrNotResults = errors.New("not a result line")

// Stamp is the part of a result line that resuming rests on. A line is a struct
// that embeds it first.
type Stamp struct {
	Version int    `json:"version"`
	Key     string `json:"key"`
	// Exit is the exit code that the job would have had by itself.
	Exit int `json:"exit"`
}

// Journal is a file of result lines. Goroutines may share it, and so may
// processes: each holds a lock on the file while it reads or appends.
type Journal struct {
	// Unlocked says why the file could not be locked when it was opened, or is nil. The Journal
	// then works alone, and fails if it finds that another process has written.
	Unlocked error

	lock   func(*os.File) (unlock func(), err error)
	name   string
	mu     sync.Mutex
	file   *os.File  // nil for a stream
	stream io.Writer // cannot be read back
	read   int64     // the length of the whole lines seen
	lines  int
	// earlier is the number of lines that the file had when it was opened.
	earlier int
	entries map[string]entry // by key; the last line counts
}

type entry struct{ exit, line int }

// OpenJournal opens or creates the file, and drops a last line that was cut short.
func OpenJournal(path string) (*Journal, error) { return openJournal(path, lockFile) }

func openJournal(path string, lock func(*os.File) (func(), error)) (*Journal, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	j := &Journal{lock: lock, name: path, file: file, entries: map[string]entry{}}
	unlock, err := lock(file)
	defer unlock()
	j.Unlocked = err
	if err := j.catchUp(); err != nil {
		file.Close()
		return nil, err
	}
	j.earlier = j.lines
	return j, nil
}

// StreamJournal returns a Journal that starts empty and only writes to w.
func StreamJournal(w io.Writer) *Journal {
	return &Journal{stream: w, entries: map[string]entry{}}
}

// Close closes the file that OpenJournal opened.
func (j *Journal) Close() error {
	if j.file == nil {
		return nil
	}
	return j.file.Close()
}

// Lookup returns the exit code recorded for a key.
func (j *Journal) Lookup(key string) (exit int, found bool) {
	j.mu.Lock()
	defer j.mu.Unlock()
	last, found := j.entries[key]
	return last.exit, found
}

// Len returns the number of distinct keys recorded.
func (j *Journal) Len() int {
	j.mu.Lock()
	defer j.mu.Unlock()
	return len(j.entries)
}

// Append puts a line on disk, unless another process has recorded the same job
// since the file was opened.
func (j *Journal) Append(stamp Stamp, line any) error {
	text, err := json.Marshal(line)
	if err != nil {
		return err
	}
	text = append(text, '\n')
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.file == nil {
		_, err := j.stream.Write(text)
		return err
	}
	if j.Unlocked == nil {
		unlock, err := j.lock(j.file)
		if err != nil {
			return fmt.Errorf("cannot lock %s: %w", j.name, err)
		}
		defer unlock()
	} else if info, err := j.file.Stat(); err == nil && info.Size() != j.read {
		return fmt.Errorf("another run is writing to %s, which cannot be locked; give each run its own --out", j.name)
	}
	if err := j.catchUp(); err != nil {
		return err
	}
	if j.entries[stamp.Key].line > j.earlier {
		return nil
	}
	if _, err := j.file.WriteAt(text, j.read); err != nil {
		return cmp.Or(err, j.file.Truncate(j.read))
	}
	return cmp.Or(j.file.Sync(), j.record(text))
}

// catchUp reads what was appended since the last look. The caller holds the
// lock, so an unfinished line is one whose writer died.
func (j *Journal) catchUp() error {
	if info, err := j.file.Stat(); err != nil || info.Size() == j.read {
		return err
	} else if info.Size() < j.read {
		return fmt.Errorf("%s was shortened while in use; run again to resume", j.name)
	}
	reader := bufio.NewReaderSize(io.NewSectionReader(j.file, j.read, math.MaxInt64-j.read), maxLine)
	for {
		line, err := reader.ReadSlice('\n')
		switch {
		case errors.Is(err, io.EOF):
			return j.mend(line)
		case errors.Is(err, bufio.ErrBufferFull):
			return j.foreign()
		case err == nil:
			err = j.record(line)
		}
		if err != nil {
			return err
		}
	}
}

// mend deals with what follows the last newline.
func (j *Journal) mend(tail []byte) error {
	if len(tail) == 0 {
		return nil
	}
	if json.Valid(tail) { // only the newline is missing
		if err := j.record(tail); err != nil {
			return err
		}
		n, err := j.file.WriteAt([]byte{'\n'}, j.read)
		j.read += int64(n)
		return err
	}
	tail = bytes.TrimRight(tail, "\x00") // a power cut can leave zeros
	if n := min(len(tail), len(lineStart)); string(tail[:n]) != lineStart[:n] {
		return j.foreign()
	}
	return j.file.Truncate(j.read)
}

func (j *Journal) record(line []byte) error {
	if len(bytes.TrimSpace(line)) > 0 {
		var stamp Stamp
		if json.Unmarshal(line, &stamp) != nil || stamp.Version < 1 {
			return j.foreign()
		}
		if stamp.Version > Version {
			return fmt.Errorf("%s: line %d: %w of this release, but of version %d; use a newer tsgpu", j.name, j.lines+1,
				ErrNotResults, stamp.Version)
		}
		if stamp.Key == "" {
			return j.foreign()
		}
		j.entries[stamp.Key] = entry{stamp.Exit, j.lines + 1}
	}
	j.lines++
	j.read += int64(len(line))
	return nil
}

func (j *Journal) foreign() error {
	return fmt.Errorf("%s: line %d: %w; delete that line or write the results to another file", j.name, j.lines+1,
		ErrNotResults)
}
