// Package format is what all readers share: sources, lines, numbers, arrays, limits and errors. The
// packages below it read and write one kind of file each, by the rules of docs/formats.md. Each
// reader's error is an *Error, or else the context's.
package format

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Input names a file and settles what its content may leave open. Only Path is needed.
type Input struct {
	// Path is the file to open, and its name in messages. "-" is standard input.
	Path string
	// Reader, if not nil, is read in place of Path.
	Reader io.Reader
	// Format overrides detection (--format): one of GraphFormats, ImageFormats
	// or costs.Formats, as the reader requires. Other readers ignore it.
	Format string
	// Encoding names the character set of text that is not Unicode (--encoding),
	// such as "windows-1251".
	Encoding string
	// Decimal is the decimal mark where the numbers leave it open (--decimal):
	// "point" or "comma".
	Decimal string
	// Header says whether a table's first row names its columns (--header): "yes" or "no".
	Header string
	// Index says whether a table's first column only numbers or names its rows (--index): "yes" or "no".
	Index string
	// Sheet names the sheet to read if the file is a workbook (--sheet).
	Sheet string
	// Note, if not nil, is told what a reader chose or left out. Each message
	// starts with the file's name.
	Note func(message string)
	// Summary, if not nil, is told what the file was taken for, once it has been read.
	Summary func(Summary)
	// Preview is how many rows the summary shows.
	Preview int
}

// File returns the Input that detects everything about the file at path.
func File(path string) Input { return Input{Path: path} }

// Name returns what messages call the input.
func (in Input) Name() string {
	if in.Path == "-" {
		return "standard input"
	}
	return in.Path
}

// check refuses a setting that is none of its choices.
func (in Input) check(formats []string) error {
	for _, setting := range []struct {
		flag, value string
		choices     []string
	}{
		{"--format", in.Format, formats},
		{"--decimal", in.Decimal, []string{"point", "comma"}},
		{"--header", in.Header, []string{"yes", "no"}},
		{"--index", in.Index, []string{"yes", "no"}},
	} {
		if setting.value != "" && setting.choices != nil && !slices.Contains(setting.choices, setting.value) {
			return fmt.Errorf("%s %q is not one of %s", setting.flag, setting.value, strings.Join(setting.choices, ", "))
		}
	}
	return nil
}

// Notef tells the user, after the file's name, what a reader chose or left out.
func (in Input) Notef(format string, args ...any) {
	if in.Note != nil {
		in.Note(in.Name() + ": " + fmt.Sprintf(format, args...))
	}
}

// NoteTitle says that a line above the data was passed over.
func (in Input) NoteTitle(line int, cells []string) {
	in.Notef("line %d is skipped as a title: %s", line, Quote(strings.Join(cells, " ")))
}

// Error is a fault in an input, or a failure to read it.
type Error struct {
	File string
	Line int // from 1; 0 if the fault is not on one line
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s: line %d: %v", e.File, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// AtLine places an error, unless it is nil or has a place already.
func AtLine(line int, err error) error {
	if _, placed := errors.AsType[*Error](err); err == nil || placed {
		return err
	}
	return &Error{Line: line, Err: err}
}

// LineError returns an error on a line, from 1.
func LineError(line int, format string, args ...any) error {
	return &Error{Line: line, Err: fmt.Errorf(format, args...)}
}

// Quote shortens and quotes a piece of the input for a message.
func Quote(text string) string {
	const most = 60
	if len(text) > most {
		return fmt.Sprintf("%q…", strings.ToValidUTF8(text[:most], ""))
	}
	return fmt.Sprintf("%q", text)
}

// FirstError returns the first that is not nil.
func FirstError(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}
