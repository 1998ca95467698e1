package graphs

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/tables"
)

// readMatrixMarket reads a square matrix as a graph: entry (i, j) is the weight of the arc i → j.
func readMatrixMarket(l *format.Lines, list *arcList) error {
	banner := tables.MatrixBanner(l)
	if banner == nil {
		return errors.New("there is no %%MatrixMarket line at the top")
	}
	if len(banner) != 5 || banner[1] != "matrix" || banner[2] != "coordinate" && banner[2] != "array" {
		return l.Errorf(`expected "%%%%MatrixMarket matrix coordinate FIELD SYMMETRY"`)
	}
	dense, field, symmetry := banner[2] == "array", banner[3], banner[4]
	if !slices.Contains([]string{"real", "double", "integer", "unsigned-integer", "pattern"}, field) {
		return l.Errorf("%s entries cannot be weights", format.Quote(field))
	}
	if symmetry != "general" && symmetry != "symmetric" {
		return l.Errorf("a %s matrix has negative or complex entries, which cannot be weights", format.Quote(symmetry))
	}
	list.directed, list.mirrored = symmetry == "general", symmetry == "symmetric"
	entries, err := readMatrixSize(l, list, dense)
	if err != nil {
		return format.AtLine(l.Number, err)
	}
	entry := sparseEntry(list, field == "pattern")
	if dense {
		l.Source.In.Notef("a zero in a dense matrix is taken as no edge")
		entry = denseEntry(list)
	}
	found := 0
	for fields, ok := format.NextWords(l, nil); ok; fields, ok = format.NextWords(l, fields) {
		if found++; found > entries {
			return l.Errorf("there are more entries than the %d that the header claims", entries)
		}
		if err := entry(fields); err != nil {
			return format.AtLine(l.Number, err)
		}
	}
	if found < entries {
		return fmt.Errorf("the header claims %d entries but there are %d; the file may be cut short", entries, found)
	}
	return list.settleMatrix(field == "pattern" || list.options.Weight == none)
}

func readMatrixSize(l *format.Lines, list *arcList, dense bool) (entries int, err error) {
	fields, _ := format.NextWords(l, nil)
	size, err := format.ParseCounts(fields)
	switch {
	case err != nil:
		return 0, err
	case dense && len(size) != 2 || !dense && len(size) != 3:
		return 0, errors.New("expected the matrix's size: ROWS COLUMNS and, if it is sparse, ENTRIES")
	case size[0] != size[1]:
		return 0, fmt.Errorf("the matrix is %d×%d, but a graph's is square", size[0], size[1])
	case !dense:
		return int(size[2]), list.declare(size[0], size[2], size[2])
	}
	nodes := int(size[0])
	if entries, err = format.CountPixels([]int{nodes, nodes}); err != nil {
		return 0, err
	}
	if !list.directed {
		entries = (entries + nodes) / 2
	}
	return entries, list.declare(size[0], 0, 0)
}

func sparseEntry(list *arcList, pattern bool) func([]string) error {
	width := 3
	if pattern {
		width = 2
	}
	return func(fields []string) error {
		if len(fields) != width {
			return fmt.Errorf("expected %d values, as the header says, but found %d", width, len(fields))
		}
		return list.parseArc(fields[0], fields[1], tables.CellAt(fields, 2))
	}
}

// denseEntry takes the entries column by column; a symmetric matrix lists its lower triangle.
func denseEntry(list *arcList) func([]string) error {
	var row, column int32
	return func(fields []string) error {
		if len(fields) != 1 {
			return fmt.Errorf("expected one value but found %d", len(fields))
		}
		if value, err := format.ParsePlain(fields[0]); err != nil || value != 0 {
			weight, err := list.parseWeight(fields[0])
			if err != nil {
				return err
			}
			list.add(row, column, weight)
		}
		if row++; int(row) == list.labels.count {
			if row, column = 0, column+1; !list.directed {
				row = column
			}
		}
		return nil
	}
}
