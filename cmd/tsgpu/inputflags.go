package main

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/output"
	"github.com/tsgpu/tsgpu/internal/format"
)

// perFile is a flag given as VALUE for every input, or as FILE=VALUE for one.
// The value for every input has the empty key.
type perFile map[string]string

func (p *perFile) register(cmd *cobra.Command, name string, choices []string, usage string) {
	if choices == nil {
		p.registerParsed(cmd, name, "NAME", nil, usage)
	} else {
		p.registerParsed(cmd, name, "NAME", func(value string) error { return checkChoice(value, choices) },
			usage+": "+orList(choices))
	}
	completeWith(cmd, name, choices)
}

// registerParsed is register for a flag whose values are too many to list. check may be nil.
func (p *perFile) registerParsed(cmd *cobra.Command, name, kind string, check func(string) error, usage string) {
	*p = perFile{}
	cmd.Flags().Var(parsedFlag{"[FILE=]" + kind, func(text string) error {
		file, value := "", text
		if at := strings.LastIndex(text, "="); at >= 0 {
			file, value = filepath.Clean(text[:at]), text[at+1:]
		}
		if (*p)[file] = value; value == "" {
			return errors.New("the value is empty")
		} else if check != nil {
			return check(value)
		}
		return nil
	}}, name, usage)
}

func (p perFile) of(path string) string { return cmp.Or(p[filepath.Clean(path)], p[""]) }

// on returns the value for each of the paths, or nil if none has one.
func (p perFile) on(paths []string) (values []string) {
	for _, path := range paths {
		values = append(values, p.of(path))
	}
	if cmp.Or(values...) == "" {
		return nil
	}
	return values
}

// inputFlags settle what the content of a file may leave open.
type inputFlags struct {
	format, encoding, decimal, header, index, sheet perFile
	console                                         *console // hears what the readers chose
}

func (f *inputFlags) registerInput(cmd *cobra.Command, formats ...[]string) {
	f.format.register(cmd, "format", slices.Concat(formats...), "override the format told by content")
	f.encoding.register(cmd, "encoding", nil, "the character set of text, such as windows-1251")
	f.decimal.register(cmd, "decimal", []string{"point", "comma"}, "the decimal mark")
	f.header.register(cmd, "header", []string{"yes", "no"}, "whether a table's first row names its columns")
	f.index.register(cmd, "index", []string{"yes", "no"}, "whether a table's first column only numbers its rows")
	f.sheet.register(cmd, "sheet", nil, "the sheet of an Excel workbook to read (default the first)")
}

func (f inputFlags) file(path string) format.Input {
	return format.Input{
		Path: path, Format: f.format.of(path), Encoding: f.encoding.of(path), Decimal: f.decimal.of(path),
		Header: f.header.of(path), Index: f.index.of(path), Sheet: f.sheet.of(path),
		Note: f.note, Summary: func(s format.Summary) { f.console.remember(path, s) },
	}
}

// namedOnly is file without the values meant for every input. It is for files that
// are not the problem's own, such as a certificate.
func (f inputFlags) namedOnly(path string) format.Input {
	key := filepath.Clean(path)
	return format.Input{
		Path: path, Encoding: f.encoding[key], Decimal: f.decimal[key], Header: f.header[key], Index: f.index[key],
		Sheet: f.sheet[key], Note: f.note,
	}
}

func (f inputFlags) note(message string) { f.console.note(message) }

func (f inputFlags) summaries(paths ...string) []format.Summary { return f.console.summaries(paths...) }

// check refuses standard input twice, and a FILE=VALUE that names no input.
func (f inputFlags) check(inputs ...string) error {
	if first := slices.Index(inputs, output.Standard); first >= 0 && slices.Contains(inputs[first+1:], output.Standard) {
		return usageError(`only one input can be "-", the standard input`)
	}
	return checkNamed(inputs, f.format, f.encoding, f.decimal, f.header, f.index, f.sheet)
}

func checkNamed(inputs []string, flags ...perFile) error {
	for _, flag := range flags {
		for file, value := range flag {
			if file != "" && !slices.ContainsFunc(inputs, func(path string) bool { return filepath.Clean(path) == file }) {
				return usageError("%s=%s names none of the inputs; write the file's name as it is given there", file, value)
			}
		}
	}
	return nil
}
