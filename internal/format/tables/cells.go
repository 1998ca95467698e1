package tables

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format"
)

// Blanks is the delimiter that stands for any run of spaces and tabs.
const Blanks = ' '

var errOpenQuote = errors.New("a quote is never closed")

// SplitCells returns a line's cells, as a table's row has them.
func SplitCells(line string, delimiter byte) ([]string, error) {
	return splitCells(nil, line, delimiter)
}

// splitCells appends a line's cells, trimmed and unquoted, less the empty ones at its end.
func splitCells(out []string, line string, delimiter byte) (cells []string, err error) {
	switch {
	case strings.IndexByte(line, '"') >= 0:
		out, err = splitQuoted(out, line, delimiter)
	case delimiter == Blanks:
		out = format.Words(out, withoutRemark(line))
	default:
		for cell := range strings.SplitSeq(line, string(rune(delimiter))) {
			if out = append(out, strings.TrimSpace(cell)); len(out) > format.MaxRowCells {
				break
			}
		}
	}
	if len(out) > format.MaxRowCells {
		return nil, fmt.Errorf("the row is above the limit of %d cells", format.MaxRowCells)
	}
	for len(out) > 0 && out[len(out)-1] == "" {
		out = out[:len(out)-1]
	}
	return out, err
}

// withoutRemark cuts a comment off the end of a line. "#tag" may be a label, so it stays.
func withoutRemark(line string) string {
	if at := strings.IndexByte(line, '#'); at > 0 && line[at-1] <= ' ' && (at+1 == len(line) || line[at+1] <= ' ') {
		return line[:at]
	}
	return line
}

func splitQuoted(out []string, line string, delimiter byte) ([]string, error) {
	stops, padding := string(rune(delimiter)), " "
	if delimiter == Blanks {
		stops, padding = " \t", " \t"
	}
	for line = strings.TrimLeft(line, padding); line != "" &&
		len(out) <= format.MaxRowCells; line = strings.TrimLeft(line, padding) {
		if delimiter == Blanks && strings.HasPrefix(line, "# ") {
			break
		}
		closed := 0 // a delimiter counts only from here on
		if line[0] == '"' {
			if closed = afterQuotes(line); closed < 0 {
				return out, errOpenQuote
			}
		}
		end := len(line)
		if at := strings.IndexAny(line[closed:], stops); at >= 0 {
			end = closed + at
		}
		cell := strings.TrimSpace(line[:end])
		if closed > 0 && len(cell) == closed {
			cell = strings.TrimSpace(strings.ReplaceAll(cell[1:closed-1], `""`, `"`))
		} else if strings.Contains(cell, "\n") { // a stray quote has swallowed rows
			return out, errors.New("a quote is closed in the middle of a cell, on a later line")
		}
		out, line = append(out, strings.ReplaceAll(cell, "\n", " ")), line[min(end+1, len(line)):]
	}
	return out, nil
}

// afterQuotes returns the length of the quoted text that opens line, or −1 if it does not close.
func afterQuotes(line string) int {
	for i := 1; i < len(line); i++ {
		if line[i] == '"' {
			if i++; i == len(line) || line[i] != '"' {
				return i
			}
		}
	}
	return -1
}

// CellAt returns a cell, or "" if the row has no such column.
func CellAt(cells []string, column int) string {
	if column < 0 || column >= len(cells) {
		return ""
	}
	return cells[column]
}

// AllNumbers reports whether every cell is a number under either decimal mark.
func AllNumbers(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !format.IsNumber(cell) })
}

// formulaStarts are the characters with which a spreadsheet starts a formula.
const formulaStarts = "=+-@\t\r"

// needsGuard reports whether text would run as a formula, or looks like one that was guarded.
func needsGuard(text string) bool {
	if _, isInteger := format.CanonicalInteger(text); isInteger {
		return false
	}
	text = strings.TrimLeft(text, "'")
	return text != "" && strings.IndexByte(formulaStarts, text[0]) >= 0
}

// Cell returns text as a CSV cell that a spreadsheet does not run as a formula
// and that the readers here restore.
func Cell(text string) string {
	if needsGuard(text) {
		text = "'" + text
	}
	if strings.ContainsAny(text, ",;\"\t\r\n") || format.IsComment(text) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// Unguard undoes the guard that Cell adds.
func Unguard(cell string) string {
	if rest, quoted := strings.CutPrefix(cell, "'"); quoted && needsGuard(rest) {
		return rest
	}
	return cell
}
