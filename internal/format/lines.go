package format

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
)

const (
	// BlockSize is how much text is read and cleaned at a time. It fits a core's cache.
	BlockSize = 64 << 10
	// HeadSize is how much text, past any opening comments, detection looks at.
	HeadSize = 128 << 10
)

// Lines reads text line by line, as UTF-8 with any kind of line end.
type Lines struct {
	Source *Source
	reader io.Reader // nil once it has ended
	buffer []byte    // read, but not yet a whole line

	rest    string // whole lines not yet returned
	Number  int    // of the line last returned
	Guessed bool   // some bytes were taken as Windows-1252
	Err     error  // why the text ended early
}

// ReadText is read for parsers of text.
func ReadText[T any](s *Source, parse func(*Lines) (T, error)) (value T, err error) {
	return ReadTextOrXML(s, func(l *Lines) (T, error) {
		if strings.HasPrefix(s.Magic(), "<?xml") {
			return value, errors.New("this is XML, of which only GraphML is read, as a graph; export the data as CSV")
		}
		return parse(l)
	})
}

// ReadTextOrXML is ReadText for a parser that knows XML too.
func ReadTextOrXML[T any](s *Source, parse func(*Lines) (T, error)) (value T, err error) {
	if s.Archive != nil {
		return value, errors.New("this is a SciPy sparse matrix, which is read only as a graph")
	}
	l := &Lines{Source: s}
	if l.reader, err = decode(s); err != nil {
		return value, err
	}
	value, err = parse(l)
	if l.Err != nil { // the parser saw only a part of the file
		err = l.Err
	}
	return value, err
}

// Next returns the next line, without its end.
func (l *Lines) Next() (string, bool) {
	for l.rest == "" {
		if l.reader == nil {
			return "", false
		}
		l.rest = l.block(0)
	}
	l.Number++
	end := strings.IndexByte(l.rest, '\n')
	line := l.rest[:end]
	l.rest = l.rest[end+1:]
	return line, true
}

// Head returns a reader of the coming lines that leaves them unread: all of
// them, or else at least headSize bytes past the opening comments.
func (l *Lines) Head() *Lines {
	for l.reader != nil && len(l.rest) < MaxLine {
		body := l.rest
		for body != "" && (IsComment(body) || body[0] == '\n' || body[0] == 'c' && body[1] <= ' ') {
			body = body[strings.IndexByte(body, '\n')+1:]
		}
		if len(body) >= HeadSize && strings.Count(body, "\n") > 1 {
			break
		}
		l.Load(2*len(l.rest) + HeadSize)
	}
	return l.Loaded()
}

// Loaded returns a reader of the lines in memory that leaves them unread.
func (l *Lines) Loaded() *Lines { return &Lines{Source: l.Source, rest: l.rest, Number: l.Number} }

// Load reads on until size bytes are in memory.
func (l *Lines) Load(size int) {
	blocks, pending := []string{l.rest}, strings.Count(l.rest, "\n")
	for total := len(l.rest); total < size && l.reader != nil; {
		block := l.block(pending)
		blocks, total, pending = append(blocks, block), total+len(block), pending+strings.Count(block, "\n")
	}
	l.rest = strings.Join(blocks, "")
}

// block reads some whole lines, which follow pending lines that are yet to be returned.
func (l *Lines) block(pending int) string {
	block, guessed := repairText(l.rawBlock(pending))
	l.Guessed = l.Guessed || guessed
	if strings.IndexByte(block, '\r') >= 0 {
		block = strings.ReplaceAll(strings.ReplaceAll(block, "\r\n", "\n"), "\r", "\n")
	}
	if at := strings.IndexByte(block, 0); at >= 0 {
		line := l.Number + pending + strings.Count(block[:at], "\n") + 1
		l.fail(LineError(line, "there is a zero byte: this is not text, or not a format that is read here"))
		return ""
	}
	if block != "" && block[len(block)-1] != '\n' {
		block += "\n"
	}
	return block
}

func (l *Lines) rawBlock(pending int) string {
	for {
		start := len(l.buffer)
		l.buffer = slices.Grow(l.buffer, BlockSize)
		n, err := l.reader.Read(l.buffer[start : start+BlockSize])
		l.buffer = l.buffer[:start+n]
		switch {
		case errors.Is(err, io.EOF):
			l.reader = nil
			return string(l.buffer)
		case err != nil:
			l.fail(err)
			return ""
		}
		start = max(start-1, 0)
		if end := afterLastLine(l.buffer[start:]); end > 0 {
			block := string(l.buffer[:start+end])
			l.buffer = l.buffer[:copy(l.buffer, l.buffer[start+end:])]
			return block
		}
		if len(l.buffer) > MaxLine {
			l.fail(LineError(l.Number+pending+1, "the line is longer than the limit of %d MiB", MaxLine>>20))
			return ""
		}
	}
}

// afterLastLine returns the length of text's whole lines. A final CR may be half of a CRLF.
func afterLastLine(text []byte) int {
	text = bytes.TrimSuffix(text, []byte{'\r'})
	end := bytes.LastIndexByte(text, '\n') + 1
	return end + bytes.LastIndexByte(text[end:], '\r') + 1
}

func (l *Lines) fail(err error) { l.reader, l.Err = nil, err }

// Errorf returns an error on the line last returned.
func (l *Lines) Errorf(format string, args ...any) error { return LineError(l.Number, format, args...) }

// Words appends the blank-separated words of a line.
func Words(out []string, line string) []string {
	for i := 0; i < len(line); i++ {
		if line[i] > ' ' {
			start := i
			for i++; i < len(line) && line[i] > ' '; {
				i++
			}
			out = append(out, line[start:i])
		}
	}
	return out
}

// IsComment reports whether a line, less its indent, is a comment.
func IsComment(line string) bool {
	return line != "" && (line[0] == '#' && !IsSheetError(line) || line[0] == '%' || strings.HasPrefix(line, "// "))
}

// IsSheetError reports whether text starts with what a spreadsheet shows for a failed formula.
func IsSheetError(text string) bool {
	return len(text) > 1 && IsLetter(text[1]) &&
		slices.ContainsFunc([]string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"},
			func(shown string) bool { return strings.HasPrefix(text, shown) })
}

// NextWords returns the words of the next line that is neither blank nor a comment.
func NextWords(l *Lines, scratch []string) ([]string, bool) {
	for {
		line, ok := l.Next()
		if !ok {
			return nil, false
		}
		if fields := Words(scratch[:0], line); len(fields) > 0 && !IsComment(fields[0]) {
			return fields, true
		}
	}
}
