package format

import (
	"encoding/json"
	"strconv"
	"strings"
)

// Summary says what a reader took a file for. Its JSON keys are promised to scripts.
type Summary struct {
	File string `json:"file"`
	// Kind is what the file holds: "graph", "demand", "costs", "image" or "points".
	Kind string `json:"kind"`
	// Format is the name that --format has for it.
	Format string `json:"format"`
	// Directed is nil but for a graph.
	Directed *bool `json:"directed,omitempty"`
	// Shape is that of an array, and Rows counts the rows of a list.
	Shape   []int   `json:"shape,omitempty"`
	Rows    int     `json:"rows,omitempty"`
	Columns Columns `json:"columns,omitempty"`
	// Details are phrases on anything else that shapes the problem, such as "with capacities".
	Details []string `json:"details,omitempty"`
	// LeftOut are phrases on what the problem lacks, such as "12 cells of no data".
	LeftOut []string `json:"left_out,omitempty"`
	// Unused names the columns or tags that were passed over.
	Unused []string `json:"unused,omitempty"`
	// Preview has a row of headings and then up to Input.Preview rows, as understood.
	Preview [][]string `json:"preview,omitempty"`
}

// Column is a table's column and what it is used as.
type Column struct{ Role, Name string }

// Columns are in JSON an object with a name for each role.
type Columns []Column

// MarshalJSON implements json.Marshaler.
func (c Columns) MarshalJSON() ([]byte, error) {
	names := make(map[string]string, len(c))
	for _, column := range c {
		names[column.Role] = column.Name
	}
	return json.Marshal(names)
}

// Tell hands a summary of the input to whoever asked for one.
func (in Input) Tell(summary Summary) {
	if in.Summary != nil {
		summary.File = in.Name()
		in.Summary(summary)
	}
}

// String gives all but the preview and the unused columns, which get a note, in one line.
func (s Summary) String() string {
	kind := s.Kind
	if s.Directed != nil && *s.Directed {
		kind = "directed " + kind
	} else if s.Directed != nil {
		kind = "undirected " + kind
	}
	parts := []string{kind + " (" + s.Format + ")"}
	var extents []string
	for _, extent := range s.Shape {
		extents = append(extents, strconv.Itoa(extent))
	}
	if extents != nil {
		parts = append(parts, strings.Join(extents, " × "))
	}
	if s.Rows > 0 {
		parts = append(parts, Counted(s.Rows, "row"))
	}
	for _, column := range s.Columns {
		parts = append(parts, column.Role+" "+Quote(column.Name))
	}
	line := s.File + ": " + strings.Join(append(parts, s.Details...), ", ")
	if s.LeftOut != nil {
		line += "; left out: " + strings.Join(s.LeftOut, ", ")
	}
	return line
}

// Counted returns a number and its noun, which must take a plain s.
func Counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Number spells a value as the files that tsgpu writes do.
func Number(x float64) string {
	return strings.ToLower(strings.TrimPrefix(string(AppendNumber(nil, x)), "+"))
}

// ListOf joins names for a message, and leaves out those that nobody would read.
func ListOf(names []string) string {
	const most = 10
	if len(names) > most {
		return strings.Join(names[:most], ", ") + " and " + strconv.Itoa(len(names)-most) + " more"
	}
	return strings.Join(names, ", ")
}
