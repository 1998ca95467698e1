package points

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/tables"
)

// hasXYZName is how a scanner's bare rows of x y z are told from an image of three columns.
func hasXYZName(path string) bool {
	name := strings.ToLower(filepath.Base(path)) + "."
	return strings.Contains(name, ".xyz.") || strings.Contains(name, ".pts.")
}

// isMolecule spots the chemists' XYZ: a count, a line of comment, and rows of element x y z.
func isMolecule(head *format.Lines) bool {
	first, _ := format.NextWords(head, nil)
	if _, isCount := format.ParseCount(tables.CellAt(first, 0)); !isCount || len(first) != 1 {
		return false
	}
	comment, _ := head.Next()
	atom, _ := format.NextWords(head, nil)
	if len(atom) < 4 || !tables.AllNumbers(atom[1:4]) {
		return false
	}
	// An element may be given by its number, and a scan too may open with a count.
	above := format.Words(nil, comment)
	return format.IsLetter(atom[0][0]) || len(atom) == 4 && hasXYZName(head.Source.In.Path) &&
		len(above) > 0 && !tables.AllNumbers(above)
}

func readMolecule(l *format.Lines, options Options) (_ *Set, err error) {
	c := &collector{in: l.Source.In, format: "xyz"}
	if c.columns, err = chooseColumns([]string{"element", "x", "y", "z"}, upTo(4)[1:], 0, options); err != nil {
		return nil, err
	}
	first, _ := format.NextWords(l, nil)
	claimed, _ := format.ParseCount(first[0])
	l.Next()
	for fields, ok := format.NextWords(l, nil); ok; fields, ok = format.NextWords(l, fields) {
		if int64(c.count()) == claimed {
			return nil, l.Errorf("there is more than the %d atoms that the first line claims; save one frame", claimed)
		}
		if err := c.addWords(fields); err != nil {
			return nil, format.AtLine(l.Number, err)
		}
	}
	if int64(c.count()) < claimed {
		return nil, fmt.Errorf("the first line claims %d atoms but there are %d; the file may be cut short",
			claimed, c.count())
	}
	c.in.Notef("the elements are not used: every atom has the same mass")
	return c.finish()
}
