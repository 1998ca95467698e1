package tables

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format"
)

// cornerNames head the column of a matrix that names its rows.
var cornerNames = Vocabulary{
	"worker", "workers", "agent", "name", "person", "employee", "machine", "from", "source",
	"crew", "team", "driver", "vehicle", "truck", "staff", "student", "resource", "depot", "origin", "job", "task",
}

// matrixLayout tells rows of numbers from names and titles.
func matrixLayout(t *Table) Layout {
	numeric := t.NumberColumns()
	return Layout{
		IsHeader: func(cells []string) bool { // numbered columns, under a corner that is no row's name
			corner := cells[0]
			numbered := corner == "" && counts(cells[1:]) || namesRows(corner) && ascends(cells[1:])
			return len(cells) == t.Width && len(cells) > 1 && (corner == "" && !numeric[0] || numbered) &&
				t.Sample[len(t.Sample)-1].Cells[0] != corner
		},
		IsData: func(row int) bool {
			cells := t.Sample[row].Cells
			title := len(cells) < t.Width && numeric[0] && !format.StandsForNumber(cells[0])
			return !title && HasNumberIn(cells, numeric)
		},
	}
}

// namesRows reports whether a header's first cell, such as "Worker" or "Crew ID", stands above the rows' names.
func namesRows(corner string) bool {
	words := nameWords(corner)
	isIdentifier := len(words) == 2 && (IndexNames.Matches(words[1]) || words[1] == "name" || words[1] == "number")
	return isIdentifier || IndexNames.Matches(corner) || cornerNames.Matches(corner) || strings.Contains(corner, `\`)
}

// ascends reports whether cells are rising whole numbers, as identifiers are.
func ascends(cells []string) bool {
	previous := int64(-1)
	for _, cell := range cells {
		number, ok := format.ParseCount(cell)
		if !ok || number <= previous {
			return false
		}
		previous = number
	}
	return len(cells) > 0
}

// counts reports whether cells count up from 0 or 1.
func counts(cells []string) bool {
	first, _ := format.ParseCount(CellAt(cells, 0))
	for i, cell := range cells {
		if cell != strconv.Itoa(int(first)+i) {
			return false
		}
	}
	return len(cells) > 0 && first <= 1
}

// hasRowNames reports whether the first column names the rows.
func hasRowNames(t *Table) bool {
	if t.Width < 2 {
		return false
	}
	if corner := CellAt(t.Header, 0); len(t.Header) == t.Width && (corner == "" || namesRows(corner)) {
		return true
	}
	return !slices.ContainsFunc(t.Sample, func(row Row) bool {
		return format.IsNumber(row.Cells[0]) ||
			row.Cells[0] == ""
	}) && len(t.Sample) > 1 ||
		len(t.Sample) == 1 && !format.StandsForNumber(t.Sample[0].Cells[0])
}

func (m *Matrix) takeHeader(t *Table, first int) error {
	switch {
	case len(t.Sample) == 0:
	case t.In.Header == "" && isListOfEntries(t.Header):
		return fmt.Errorf("the columns %s list one entry a row; "+
			"pivot them into a matrix, or if they are one, use --header yes", t.ColumnNames(0, 1, 2))
	case len(t.Header) == m.Columns+first:
		m.columnNames = t.Header[first:]
		if t.In.Header == "" && t.Header[0] != "" && ascends(m.columnNames) && !counts(m.columnNames) {
			t.In.Notef("the numbers beside %s are taken as the columns' names; if they are values, use --header no",
				t.ColumnNames(0))
		}
	case len(t.Header) == m.Columns: // no name above the rows' names, as R writes it
		m.columnNames = t.Header
	case t.Header != nil:
		return format.LineError(t.Sample[0].Line, "row 1 has %d values but the header has %d names", m.Columns, len(t.Header))
	case t.In.Header == "" && m.Columns >= minWideRow && counts(t.Sample[0].Cells[first:]) && len(t.Sample) > 1 &&
		!isRamp(t.Sample[1].Cells[first:]):
		return format.LineError(t.Sample[0].Line,
			"the first row counts up, so it may be values or the columns' numbers; say which with --header no or --header yes")
	case t.In.Header == "" && looksLikeColumnNumbers(t.Sample[0].Cells[first:], first > 0):
		t.In.Notef("the first row is taken as values; if it numbers the columns, use --header yes")
	}
	if first == 0 && t.In.Header == "" && hasRowNumbers(t.Sample) {
		return errors.New("the first column counts up, so it may number the rows; " +
			"remove it, or keep it as values with --header no (--header yes below a header)")
	}
	if first == 0 && t.In.Header == "" && mayIdentifyRows(t) {
		return fmt.Errorf("the column %s may name the rows; "+
			"if so leave its heading empty, or keep it as values with --header yes", t.ColumnNames(0))
	}
	if slices.ContainsFunc(m.columnNames, TotalNames.Matches) {
		return errors.New("a column is a total; remove it")
	}
	return nil
}

// looksLikeColumnNumbers reports whether a first row is worth a note. Beside a name, any even series is.
func looksLikeColumnNumbers(cells []string, named bool) bool {
	return len(cells) > 2 && (counts(cells) || named && ascends(cells) && isRamp(cells)) ||
		named && len(cells) == 2 && counts(cells)
}

// isListOfEntries spots a header such as worker,job,cost or x,y,value.
func isListOfEntries(header []string) bool {
	return len(header) == 3 && LengthNames.Mentions(header[2]) && !LengthNames.Mentions(header[1]) &&
		!namesSeries(header[1:])
}

// mayIdentifyRows reports whether the first column holds rising whole numbers under
// a heading that stands apart: the others form a series, or the matrix is square without it.
func mayIdentifyRows(t *Table) bool {
	if len(t.Header) < 3 || len(t.Sample) < 2 || namesSeries(t.Header) {
		return false
	}
	first := ColumnOf(t.Sample, 0)
	return ascends(first) && (namesSeries(t.Header[1:]) || len(t.Header) == len(first)+1 ||
		len(first) > 2 && counts(first))
}

// namesSeries reports whether names differ only in a number or a last letter, as "Job 1" and "Job 2" do.
func namesSeries(names []string) bool {
	stem := func(name string) string {
		words := nameWords(strings.TrimRight(name, "0123456789"))
		if last := len(words) - 1; last >= 0 && len(words[last]) == 1 {
			words = words[:last]
		}
		return strings.Join(words, " ")
	}
	return !slices.ContainsFunc(names, func(name string) bool { return stem(name) != stem(names[0]) })
}

func ColumnOf(rows []Row, column int) []string {
	cells := make([]string, len(rows))
	for i, row := range rows {
		cells[i] = CellAt(row.Cells, column)
	}
	return cells
}

// minWideRow is a width at which a row does not count up by chance.
const minWideRow = 8

// hasRowNumbers reports whether the first column counts up, unlike the second.
func hasRowNumbers(rows []Row) bool {
	first, second := ColumnOf(rows, 0), ColumnOf(rows, 1)
	return len(rows) >= minWideRow && second[0] != "" && counts(first) && !isRamp(second)
}

// isRamp reports whether cells mostly run on or back in equal steps, as the other
// rows do in a gradient, a times table or a table of distances along a line.
func isRamp(cells []string) bool {
	var previous, step int64
	repeats := 0
	for _, cell := range cells {
		value, _ := format.ParseInteger(cell)
		size := max(value-previous, previous-value)
		if size == step && size != 0 {
			repeats++
		}
		previous, step = value, size
	}
	return 2*repeats >= len(cells)
}
