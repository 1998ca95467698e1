package points

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/tables"
)

// widestHeader bounds the search for names of coordinates. A wider table is an image, or needs --points.
const widestHeader = 256

func isPointHeader(cells []string) bool {
	return len(cells) <= widestHeader && !slices.ContainsFunc(cells, format.IsNumber) && namePoints(cells)
}

// hasPointHeader looks at the rows above the first numbers, a last comment included.
func hasPointHeader(l *format.Lines) bool {
	if l.Source.In.Header == "no" || !opensWithWords(l.Head()) {
		return false
	}
	t := tables.New(l.Head(), tables.DetectDelimiter(l.Head()), nil)
	t.In.Note = nil
	t.FindData(layout(t))
	return isPointHeader(t.Header)
}

// opensWithWords is a cheap test that spares a bare image the search for a header.
func opensWithWords(head *format.Lines) bool {
	for line, ok := head.Next(); ok && head.Number <= tables.MaxTitleRows; line, ok = head.Next() {
		if strings.Trim(line, "0123456789.,;+-eE \t") != "" {
			return true
		}
	}
	return false
}

func layout(t *tables.Table) tables.Layout {
	numeric := t.NumberColumns()
	return tables.Layout{
		IsHeader: func(cells []string) bool {
			return isPointHeader(cells) && (t.Delimiter != tables.Blanks || len(cells) >= t.Width-1 && len(cells) <= t.Width)
		},
		IsData: func(row int) bool {
			cells := t.Sample[row].Cells
			title := len(cells) < t.Width && row < len(t.Sample)-1 && (len(cells) == 1 || !tables.AllNumbers(cells))
			return !title && tables.HasNumberIn(cells, numeric)
		},
	}
}

// readTable reads a point from each row. In an XYZ file, what follows the third column is colour or a normal.
func readTable(l *format.Lines, options Options, isXYZ bool) (*Set, error) {
	t := tables.New(l, tables.DetectDelimiter(l.Head()), nil)
	t.FindData(layout(t))
	if len(t.Sample) == 0 {
		return nil, format.FirstError(t.Each(func([]string) error { return nil }), errors.New("there are no points"))
	}
	c, usual := &collector{in: t.In, format: "points"}, 0
	if isXYZ {
		c.format, usual = "xyz", 3
	}
	width := max(len(t.Header), t.Width)
	numeric := tables.Where(upTo(width), func(column int) bool { return holdsValues(t, column) })
	var err error
	if c.columns, err = chooseColumns(t.Header, numeric, usual, options); err != nil {
		return nil, err
	}
	if first := tables.ColumnOf(t.Sample, 0); t.Header == nil && options.Axes == nil && len(c.axes) > 1 &&
		c.axes[0] == 0 && numbersRows(first) {
		return nil, errors.New("the first column counts up, so it may number the points; " +
			"name the columns of coordinates with --axes, as in --axes 2,3")
	}
	t.SettleDecimal(func(column int) bool { return slices.Contains(numeric, column) })
	var row []string
	value := func(column int) (float64, error) {
		x, err := t.Parse(tables.CellAt(row, column))
		if err != nil && len(c.axes) == 1 && column == c.axes[0] {
			return middleOf(t, tables.CellAt(row, column), err)
		}
		return x, err
	}
	err = t.Each(func(cells []string) error {
		if row = cells; len(cells[0]) > 0 && format.IsLetter(cells[0][0]) && tables.TotalNames.Matches(cells[0]) {
			return errors.New("this row is a total; remove it")
		}
		return format.FirstError(t.CheckWidth(cells, width), c.add(value))
	})
	if err != nil {
		return nil, err
	}
	return c.finish()
}

// holdsValues tells a column of numbers, even faulty ones, from one of names that include some, such as "6th Street".
func holdsValues(t *tables.Table, column int) bool {
	lead := 0
	for _, row := range t.Sample {
		if cell := tables.CellAt(row.Cells, column); format.IsNumber(cell) || interval.MatchString(cell) {
			lead++
		} else if cell != "" && !format.MeansNoValue(cell) {
			lead--
		}
	}
	name := tables.CellAt(t.Header, column)
	hasRole := massNames.Mentions(name) || countNames.Mentions(name) ||
		slices.ContainsFunc(slices.Concat(planeAxes, sphereAxes), func(axis axisName) bool { return axis.names(name) })
	return lead > 0 || hasRole || lead == 0 && t.HoldsNumbers(column)
}

// numbersRows reports whether cells count up from 0 or 1, for longer than coordinates do by chance.
func numbersRows(cells []string) bool {
	const convincing = 8
	first, _ := format.ParseCount(cells[0])
	for i, cell := range cells {
		if number, ok := format.ParseCount(cell); !ok || number != first+int64(i) {
			return false
		}
	}
	return first <= 1 && len(cells) >= convincing
}

// interval matches a bin as pandas and R print it, "(0, 5]", or as people do, "0-5".
var interval = regexp.MustCompile(`^[(\[] ?(\S+?)[,;] ?(\S+?) ?[)\]]$|^([\d.,]+) ?(?:-|–|to) ?([\d.,]+)$`)

// middleOf returns the middle of a bin that is written as an interval, or else notNumber.
func middleOf(t *tables.Table, cell string, notNumber error) (float64, error) {
	ends := interval.FindStringSubmatch(cell)
	if ends == nil {
		return 0, notNumber
	}
	low, lowErr := t.Parse(ends[1] + ends[3])
	high, highErr := t.Parse(ends[2] + ends[4])
	if lowErr != nil || highErr != nil || high < low {
		return 0, notNumber
	}
	return low/2 + high/2, nil
}
