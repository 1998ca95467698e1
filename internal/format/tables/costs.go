package tables

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format"
)

// CostFormats are the values of Input.Format for ReadCosts.
var CostFormats = []string{"csv", "orlib", "npy"}

// Costs is a matrix for assignment. +Inf marks a forbidden pair.
type Costs struct {
	Rows [][]float64
	// RowNames and ColumnNames are the file's, or else "1", "2" …
	RowNames, ColumnNames []string
}

// ReadCosts reads a cost matrix in any of CostFormats.
func ReadCosts(ctx context.Context, in format.Input) (*Costs, error) {
	m, err := format.Read(ctx, in, CostFormats, func(s *format.Source) (*Matrix, error) {
		if in.Format == "npy" || in.Format == "" && format.BinaryFormat(s.Magic()) == "npy" {
			return readCostArray(s)
		}
		return format.ReadText(s, func(l *format.Lines) (*Matrix, error) {
			if in.Format == "orlib" || in.Format == "" && isORLibrary(l.Head()) {
				return readORLibrary(l)
			}
			return ReadMatrix(l, checkCost)
		})
	})
	if err != nil {
		return nil, err
	}
	return &Costs{slices.Collect(slices.Chunk(m.Values, m.Columns)), orNumbers(m.rowNames, m.Rows),
		orNumbers(m.columnNames, m.Columns)}, nil
}

func orNumbers(names []string, count int) []string {
	for len(names) < count {
		names = append(names, strconv.Itoa(len(names)+1))
	}
	return names
}

func checkCost(cost float64) error {
	if math.IsNaN(cost) || math.IsInf(cost, -1) {
		return fmt.Errorf("the cost is %g; it must be finite, or inf to forbid the pair", cost)
	}
	return nil
}

func readCostArray(s *format.Source) (*Matrix, error) {
	shape, values, err := format.ReadArray(s, format.CountPixels)
	if err != nil {
		return nil, err
	}
	if len(shape) != 2 {
		return nil, fmt.Errorf("the array has the shape %v, but a cost matrix has two axes", shape)
	}
	for i, cost := range values {
		if err := checkCost(cost); err != nil {
			return nil, fmt.Errorf("%s: %w", format.Position(shape, i), err)
		}
	}
	return &Matrix{Rows: shape[0], Columns: shape[1], Values: values}, nil
}

// isORLibrary looks for a size alone on the first line. A single column of costs also starts so.
func isORLibrary(head *format.Lines) bool {
	fields, _ := format.NextWords(head, nil)
	size, ok := format.ParseCount(CellAt(fields, 0))
	if !ok || len(fields) != 1 {
		return false
	}
	var rest int64
	for fields, ok := format.NextWords(head, nil); ok; fields, ok = format.NextWords(head, fields) {
		if rest++; len(fields) > 1 || strings.ContainsAny(fields[0], ",;") {
			return true
		}
	}
	return rest > 0 && rest == size*size || rest > SampleRows && rest < size*size
}

// readORLibrary reads n, then n × n costs row by row, wrapped anywhere.
func readORLibrary(l *format.Lines) (*Matrix, error) {
	var values format.Pile
	size, count := 0, 0
	for fields, ok := format.NextWords(l, nil); ok; fields, ok = format.NextWords(l, fields) {
		if line := strings.Join(fields, " "); strings.Contains(line, ",") && len(fields) == 1 {
			fields = format.Words(nil, strings.ReplaceAll(line, ",", " "))
		}
		for _, field := range fields {
			if size == 0 {
				var err error
				if size, count, err = parseSquareSize(field); err != nil {
					return nil, format.AtLine(l.Number, err)
				}
				continue
			}
			cost, err := format.ParsePlain(strings.TrimSuffix(field, ","))
			if err = format.FirstError(err, checkCost(cost)); err != nil {
				return nil, format.AtLine(l.Number, err)
			}
			if values.Add(cost); values.Count > count {
				return nil, l.Errorf("there are more than the %d × %d costs that the first line claims", size, size)
			}
		}
	}
	if size == 0 {
		return nil, errors.New("there are no numbers")
	}
	if values.Count < count {
		return nil, fmt.Errorf("the first line claims %d × %d costs but there are %d; the file may be cut short", size,
			size, values.Count)
	}
	return &Matrix{Rows: size, Columns: size, Values: values.Joined()}, nil
}

func parseSquareSize(text string) (size, count int, err error) {
	claimed, err := format.ParseCounts([]string{text})
	if err != nil {
		return 0, 0, err
	}
	size = int(claimed[0])
	count, err = format.CountPixels([]int{size, size})
	return size, count, err
}
