package graphs

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/tables"
)

// Labels names a graph's nodes as its file does.
type Labels struct {
	count   int
	first   int64   // the labels count up from here, unless there are numbers or names
	numbers []int64 // ascending
	names   []string
	index   map[string]int32 // of names
}

// Numbered returns the labels first, first+1 … of count nodes. Pixels are Numbered(0, count), row-major.
func Numbered(first, count int) *Labels { return &Labels{count: count, first: int64(first)} }

// Len returns the number of nodes.
func (l *Labels) Len() int { return l.count }

// Label returns the name of a node.
func (l *Labels) Label(node int) string {
	if l.names != nil {
		return l.names[node]
	}
	return strconv.FormatInt(l.number(node), 10)
}

func (l *Labels) number(node int) int64 {
	if l.numbers != nil {
		return l.numbers[node]
	}
	return l.first + int64(node)
}

// Index returns the node of a name. Where nodes are numbered, 7.0 and 007 name node 7.
func (l *Labels) Index(label string) (node int, found bool) {
	if l.names != nil {
		at, found := l.index[label]
		if !found {
			at, found = l.index[cleanLabel(label)]
		}
		return int(at), found
	}
	number, ok := format.ParseInteger(cleanLabel(label))
	if !ok {
		if number, ok = spelledAsFloat(label); !ok {
			return 0, false
		}
	}
	if l.numbers != nil {
		return slices.BinarySearch(l.numbers, number)
	}
	if number < l.first || number >= l.first+int64(l.count) {
		return 0, false
	}
	return int(number - l.first), true
}

// find is Index for a cell of a file, which may carry the guard that Cell adds.
func (l *Labels) find(cell string) (int, error) {
	if node, found := l.Index(cell); found {
		return node, nil
	}
	if node, found := l.Index(tables.Unguard(cell)); found {
		return node, nil
	}
	return 0, unknownNodeError{l, cell}
}

func (l *Labels) has(cell string) bool {
	_, err := l.find(cell)
	return err == nil
}

type unknownNodeError struct {
	labels *Labels
	label  string
}

func (e unknownNodeError) Error() string {
	l, message := e.labels, "unknown node "+format.Quote(e.label)
	if e.label == "" {
		return "the node's name is missing"
	}
	if l.names == nil && l.numbers == nil {
		return fmt.Sprintf("%s; the nodes are numbered %d to %d", message, l.first, l.number(l.count-1))
	}
	if at := slices.IndexFunc(l.names, func(name string) bool { return strings.EqualFold(name, e.label) }); at >= 0 {
		return message + "; the graph has " + format.Quote(l.names[at])
	}
	if !format.IsASCII(e.label) {
		return message + "; if its letters look wrong, name the file's code page with --encoding"
	}
	return message + "; no edge of the graph names it"
}

var plainMarks = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "")

// cleanLabel makes names equal that differ only in how an accent, a space or a digit is stored.
func cleanLabel(label string) string {
	if format.IsASCII(label) {
		return label
	}
	if digits := width.Fold.String(label); strings.Trim(digits, "0123456789") == "" {
		return digits
	}
	return strings.TrimSpace(plainMarks.Replace(norm.NFC.String(label)))
}

// spelledAsFloat parses a whole number as NumPy and pandas save one: 7.0 or 7.000e+00.
func spelledAsFloat(label string) (int64, bool) {
	const exactBelow = 1 << 53
	if !strings.Contains(label, ".") && !strings.Contains(label, "e+") && !strings.Contains(label, "E+") {
		return 0, false
	}
	value, err := format.ParsePlain(label)
	return int64(value), err == nil && math.Abs(value) < exactBelow && value == math.Trunc(value)
}
