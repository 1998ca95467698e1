package graphs

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format/tables"
)

var (
	fromNames = tables.Vocabulary{
		"from", "source", "src", "origin", "orig", "start", "tail", "init", "von", "u", "1", "i", "a",
	}
	toNames = tables.Vocabulary{
		"to", "target", "destination", "dest", "dst", "tgt", "sink", "end", "head", "term", "nach", "ziel", "v", "2", "j",
		"b",
	}
	edgeNames = tables.Vocabulary{
		"edge", "edgeid", "arc", "arcid", "link", "linkid", "road", "roadid", "segment", "segmentid", "name",
	}

	capacityNames  = tables.Vocabulary{"capacity", "capacities", "cap", "maxflow", "maxload", "upperbound"}
	reverseNames   = tables.Vocabulary{"reverse", "rev", "back", "backward", "return"}
	directionNames = tables.Vocabulary{"directed", "oneway", "isdirected", "isoneway", "direction", "type"}
	// looseDirectionNames may head something else, such as a bearing or a class of road.
	looseDirectionNames = tables.Vocabulary{"direction", "type"}
)

// edgeColumns says which cells of a row hold what. An absent column is −1.
type edgeColumns struct {
	from, to, weight    int
	capacity, direction int
	count               int // of all columns
}

// edgeLayout tells an edge from a header. Its names could be those of nodes,
// so a row is an edge if it has a number where the others do, or if its nodes come again.
func edgeLayout(t *tables.Table) tables.Layout {
	numeric := t.NumberColumns()
	hasNumbers := slices.Contains(numeric, true)
	seen := map[string]int{}
	for _, row := range t.Sample {
		for _, cell := range row.Cells[:min(len(row.Cells), 2)] {
			seen[cell]++
		}
	}
	recurs := func(cells []string) bool { return cells[0] != "" && (seen[cells[0]] > 1 || seen[cells[1]] > 1) }
	return tables.Layout{
		IsHeader: func(cells []string) bool {
			from, to := fromNames.Find(cells), toNames.Find(cells)
			if from < 0 || to < 0 || tables.HasNumberIn(cells, numeric) ||
				t.Delimiter == tables.Blanks && len(cells) != t.Width && to != 1 {
				return false
			}
			couldBeEdge := len(cells) == 2 && !numeric[0] || !hasNumbers
			return !couldBeEdge || !recurs(cells) && (len(cells[from]) > 1 || cells[from] == "u")
		},
		IsData: func(row int) bool {
			cells := t.Sample[row].Cells
			return len(cells) >= 2 && (tables.HasNumberIn(cells, numeric) || recurs(cells) ||
				!hasNumbers && len(cells) == t.Width)
		},
	}
}

// findEdgeColumns picks the columns by their names, or else by their order.
func findEdgeColumns(t *tables.Table, weight string) (c edgeColumns, err error) {
	c = edgeColumns{from: fromNames.Find(t.Header), to: toNames.Find(t.Header), weight: -1, count: len(t.Header)}
	c.capacity = slices.IndexFunc(t.Header, func(name string) bool {
		return capacityNames.Mentions(name) || capacityNames.Matches(name)
	})
	c.direction = directionNames.Find(t.Header)
	others := t.FilledColumns()
	if c.from < 0 || c.to < 0 {
		ends := tables.Where(others, func(column int) bool {
			name := tables.CellAt(t.Header, column)
			return !tables.IndexNames.Matches(name) && !edgeNames.Matches(name) && !tables.LengthNames.Mentions(name)
		})
		if len(ends) < 2 {
			ends = tables.Where(others, func(column int) bool {
				return !tables.LengthNames.Matches(tables.CellAt(t.Header, column))
			})
		}
		if len(ends) < 2 {
			return c, errors.New("expected rows of FROM TO [WEIGHT] but found only one column of nodes")
		}
		c.from, c.to = ends[0], ends[1]
	}
	others = tables.Where(others, func(column int) bool { return column != c.from && column != c.to })
	if t.Header == nil {
		c.count = max(t.Width, c.to+2)
	}
	if c.weight, err = findWeightColumn(t, weight, others, c); err != nil {
		return c, err
	}
	if c.capacity == c.weight {
		c.capacity = -1
	}
	c.count = max(c.count, c.weight+1)
	guessed := weight == "" && t.Header != nil && c.weight >= 0 && !tables.LengthNames.Mentions(t.Header[c.weight])
	if unused := tables.Where(others, func(column int) bool { return column != c.weight }); len(unused) > 0 || guessed {
		weights := "every weight is 1"
		if c.weight >= 0 {
			weights = "the weight is " + t.ColumnNames(c.weight)
		}
		t.In.Notef("the ends are %s and %s; --weight picks another column", t.ColumnNames(c.from, c.to), weights)
	}
	return c, nil
}

func findWeightColumn(t *tables.Table, choice string, others []int, c edgeColumns) (int, error) {
	switch {
	case choice == noWeights:
		return -1, nil
	case choice != "":
		return chosenColumn(t, choice, others)
	case t.Header == nil:
		return append(others, c.to+1)[0], nil
	}
	name := func(column int) string { return t.Header[column] }
	others = tables.Where(others, func(column int) bool {
		return column != c.capacity && column != c.direction && !tables.BystanderNames.Mentions(name(column)) &&
			!tables.IndexNames.Matches(name(column))
	})
	numeric := tables.Where(others, t.HoldsNumbers)
	if back := tables.Where(numeric, func(column int) bool {
		return reverseNames.Mentions(name(column)) && tables.LengthNames.Mentions(name(column))
	}); len(back) > 0 {
		return -1, fmt.Errorf("%s gives the way back its own weight, but tsgpu has one for both ways; "+
			"pick it with --weight", t.ColumnNames(back[0]))
	}
	for _, candidates := range [][]int{
		tables.Where(others, func(column int) bool { return tables.Vocabulary{"weight"}.Matches(name(column)) }),
		tables.Where(others, func(column int) bool { return tables.Vocabulary{"cost"}.Matches(name(column)) }),
		tables.Where(numeric, func(column int) bool { return tables.LengthNames.Mentions(name(column)) }),
		tables.Where(others, func(column int) bool { return tables.LengthNames.Matches(name(column)) }),
		numeric,
	} {
		if len(candidates) > 1 {
			return -1, fmt.Errorf("the weight could be any of %s; pick one with --weight", t.ColumnNames(candidates...))
		}
		if len(candidates) == 1 {
			return candidates[0], nil
		}
	}
	return -1, nil
}

// chosenColumn returns the column that --weight names.
func chosenColumn(t *tables.Table, choice string, others []int) (int, error) {
	for _, column := range others {
		if strings.EqualFold(tables.CellAt(t.Header, column), choice) {
			return column, nil
		}
	}
	if number, err := strconv.Atoi(choice); err == nil && slices.Contains(others, number-1) {
		return number - 1, nil
	}
	return -1, fmt.Errorf("--weight %q is no column; the choices are %s", choice,
		strings.TrimPrefix(t.ColumnNames(others...)+", none", ", "))
}
