package graphs

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/tables"
)

// edgeListReader reads rows of FROM TO [WEIGHT]: SNAP, KONECT, CSV, TSV and the like.
type edgeListReader struct {
	*tables.Table
	list    arcList
	columns edgeColumns
	namer   namer

	first    []string // the first row, which may prove to be counts
	rows     int
	narrow   int // rows without a weight, though there is a column for it
	isKONECT bool

	looseDirection bool  // only known words count in the column of directions
	anyOneWay      bool  // a column of directions marks some row as an arc
	twoWay         []int // the rows that it does not
}

func readEdgeList(l *format.Lines, weight string) (*arcList, error) {
	r := edgeListReader{Table: tables.New(l, tables.DetectDelimiter(l.Head()), nil)}
	r.FindData(edgeLayout(r.Table))
	if len(r.Header) == 2 && tables.AllNumbers(r.Header) { // the counts of nodes and edges
		r.Header = nil
	}
	if len(r.Sample) == 0 {
		return nil, format.FirstError(r.Each(func([]string) error { return nil }), errors.New("there are no edges"))
	}
	if weight == "" && (isAdjacencyMatrix(r.Sample) || isNamedMatrix(r.Header, r.Sample)) {
		return nil, errors.New("this looks like an adjacency matrix; " +
			"list its edges as FROM TO WEIGHT, or if it is such a list, name its column with --weight")
	}
	weight, err := r.readPreamble(weight)
	if err != nil {
		return nil, err
	}
	if r.columns, err = findEdgeColumns(r.Table, weight); err != nil {
		return nil, format.AtLine(r.Sample[0].Line, err)
	}
	r.looseDirection = looseDirectionNames.Matches(tables.CellAt(r.Header, r.columns.direction))
	r.SettleDecimal(func(column int) bool { return column == r.columns.weight || column == r.columns.capacity })
	if err := r.Each(r.addRow); err != nil {
		return nil, err
	}
	r.list.labels, r.list.from, r.list.to = r.namer.finish()
	return &r.list, r.finish()
}

// isAdjacencyMatrix reports whether rows are as many as their cells, with zeros on the diagonal.
func isAdjacencyMatrix(rows []tables.Row) bool {
	for i, row := range rows {
		if value, err := format.ParsePlain(tables.CellAt(row.Cells, i)); err != nil || value != 0 ||
			len(row.Cells) < len(rows) {
			return false
		}
	}
	return len(rows) >= 3
}

// isNamedMatrix reports whether the first row, or the header, lists the names that start the rows below it.
func isNamedMatrix(header []string, rows []tables.Row) bool {
	if header == nil {
		header, rows = rows[0].Cells, rows[1:]
	}
	if len(header) == 0 || format.IsNumber(header[0]) {
		return false
	}
	names := header[1:]
	return len(rows) >= 2 && len(rows) == min(len(names), max(len(rows), tables.SampleRows/2)) &&
		slices.Equal(tables.ColumnOf(rows, 0), names[:len(rows)])
}

var (
	konectLine = regexp.MustCompile(`^%\s*(sym|asym|bip)\b\s*(\w*)`)
	// directionWord finds the first that a comment says on direction; a match with a group denies it.
	directionWord = regexp.MustCompile(`(?i)(?:^|[^a-z])(?:(un-?|non-? ?|not (?:a ` +
		`)?)?directed|digraph)\b["']?(\s*[:=]?\s*(?:false|no|0)\b)?`)
)

// readPreamble takes from the comments whether rows are arcs, and whether they have weights.
func (r *edgeListReader) readPreamble(weight string) (string, error) {
	for _, comment := range r.Comments {
		if konect := konectLine.FindStringSubmatch(comment); konect != nil {
			if konect[1] == "bip" {
				return "", errors.New("a bipartite KONECT file numbers its two sides separately, so a number names two " +
					"nodes; give one side other names")
			}
			if weight == "" && (konect[2] == "unweighted" || konect[2] == "positive") { // a third column counts repeats
				weight = noWeights
			}
			r.list.directed, r.isKONECT = konect[1] == "asym", true
			break
		}
		if r.Header != nil && comment == r.Comments[len(r.Comments)-1] && directionNames.Find(r.Header) >= 0 {
			break // the name of a column
		}
		if said := directionWord.FindStringSubmatch(comment); said != nil {
			r.list.directed = said[1] == "" && said[2] == ""
			break
		}
	}
	return weight, nil
}

func (r *edgeListReader) addRow(cells []string) error {
	c := &r.columns
	if len(cells) <= max(c.from, c.to) {
		return fmt.Errorf("expected two nodes but found %s", format.Quote(strings.Join(cells, " ")))
	}
	if short := len(cells) < r.Width || cells[c.to] == ""; short && tables.TotalNames.Matches(cells[0]) {
		return errors.New("this row is a total, not an edge; remove it")
	}
	if err := r.CheckWidth(cells, c.count); err != nil && !r.isKONECT && !strings.HasPrefix(cells[2], "{") {
		return err
	}
	weight, err := r.weight(cells)
	if err != nil {
		return err
	}
	if r.rows++; r.rows == 1 {
		r.first = slices.Clone(cells)
	}
	r.list.weight = append(r.list.weight, weight)
	if c.direction >= 0 {
		r.addDirection(tables.CellAt(cells, c.direction))
	}
	if text := tables.CellAt(cells, c.capacity); text != "" {
		amount, err := checkCapacity(r.Parse(text))
		if err != nil {
			return err
		}
		r.list.tightest.limit(amount, r.Line)
	}
	return format.FirstError(r.namer.add(cells[c.from]), r.namer.add(cells[c.to]))
}

var networkxWeight = regexp.MustCompile(`['"]weight['"]: ?(?:np\.\w+\()?([^,})]*)`)

func (r *edgeListReader) weight(cells []string) (float64, error) {
	column := r.columns.weight
	text := tables.CellAt(cells, column)
	switch {
	case column < 0 || text == "{}":
		return 1, nil
	case text == "" && r.Header == nil && len(cells) > column:
		return 0, errors.New("the weight's cell is empty, but a later one is not")
	case text == "":
		r.narrow++
		return 1, nil
	case text[0] == '{': // the attributes that NetworkX writes
		if found := networkxWeight.FindStringSubmatch(strings.Join(cells[column:], " ")); found != nil {
			return checkWeight(format.ParsePlain(found[1]))
		}
	}
	return checkWeight(r.Parse(text))
}

var (
	oneWayWords = []string{"directed", "oneway", "one-way", "one way", "one_way", "forward", "backward", "reverse"}
	twoWayWords = []string{"undirected", "twoway", "two-way", "two way", "two_way", "both", "bidirectional"}
)

// addDirection takes a row's own word on its direction, as Gephi and OpenStreetMap give it.
func (r *edgeListReader) addDirection(word string) {
	word = strings.ToLower(word)
	oneWay, twoWay := slices.Contains(oneWayWords, word), slices.Contains(twoWayWords, word)
	if !r.looseDirection {
		twoWay = twoWay || slices.Contains([]string{"false", "no", "n", "0"}, word)
		oneWay = word != "" && !twoWay
	}
	r.anyOneWay = r.anyOneWay || oneWay
	if twoWay || !oneWay && !r.list.directed {
		r.twoWay = append(r.twoWay, r.rows-1)
	}
}

func (r *edgeListReader) finish() error {
	list := &r.list
	if list.directed = list.directed || r.anyOneWay; list.directed {
		for _, row := range r.twoWay {
			list.add(list.to[row], list.from[row], list.weight[row])
		}
	}
	if r.narrow > 0 && r.narrow < r.rows {
		r.In.Notef("%d of %d edges have no weight, so theirs is 1", r.narrow, r.rows)
	}
	return format.FirstError(r.checkHashRow(), r.checkCountsRow(), r.checkNames())
}

// checkNames looks for names that are likely slips, since each makes a node of its own.
func (r *edgeListReader) checkNames() error {
	const mostCompared = 1 << 16 // larger lists are not typed by hand
	names := r.list.labels.names
	missing, texts := "", 0
	for _, name := range names {
		if format.IsSheetError(name) {
			return fmt.Errorf("a node's name is the spreadsheet error %s", format.Quote(name))
		}
		if len(name) <= len("null") && format.MeansNoValue(name) {
			missing = name
		} else if texts == 0 && !format.IsNumber(name) {
			texts++
		}
	}
	if missing != "" && texts == 0 {
		return fmt.Errorf("the nodes are numbered, but one is %s; fill it in or remove its rows", format.Quote(missing))
	}
	folded := map[string]string{}
	for _, name := range names[:min(len(names), mostCompared)] {
		key := strings.ToLower(name)
		if number, ok := format.ParseInteger(name); ok {
			key = strconv.FormatInt(number, 10)
		}
		if twin, seen := folded[key]; seen && len(name)+len(twin) > 2 {
			r.In.Notef("%s and %s are taken as two nodes", format.Quote(twin), format.Quote(name))
			break
		}
		folded[key] = name
	}
	return nil
}

// checkHashRow refuses to drop a row as a comment when other nodes have names such as "#go".
func (r *edgeListReader) checkHashRow() error {
	if r.HashRow.Line == 0 {
		return nil
	}
	if slices.ContainsFunc(r.list.labels.names, format.IsComment) {
		return format.LineError(r.HashRow.Line,
			"%s may be a node or start a comment; put the name in quotes, or a space after the mark",
			format.Quote(r.HashRow.Cells[0]))
	}
	r.In.Notef("line %d is skipped as a comment, like all that start with %q", r.HashRow.Line, r.HashRow.Cells[0][:1])
	return nil
}

// checkCountsRow refuses a first row "NODES EDGES", which would pass for an edge.
func (r *edgeListReader) checkCountsRow() error {
	counts, err := format.ParseCounts(r.first)
	if err != nil || len(counts) != 2 || r.Header != nil || r.In.Header != "" || counts[1] != int64(r.rows-1) ||
		r.rows < 3 {
		return nil
	}
	for arc := 1; arc < r.rows; arc++ {
		if r.list.labels.names == nil && r.list.labels.number(int(max(r.list.from[arc], r.list.to[arc]))) > counts[0] {
			return nil
		}
	}
	return format.LineError(r.Sample[0].Line,
		"%s may be an edge or the counts of nodes and edges; say which with --header no or --header yes",
		format.Quote(strings.Join(r.first, " ")))
}
