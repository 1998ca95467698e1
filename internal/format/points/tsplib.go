package points

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/tables"
)

// See Reinelt, TSPLIB 95.

var tsplibKeyword = regexp.MustCompile(`^\s*(DIMENSION|EDGE_WEIGHT_TYPE)\s*:|^\s*NODE_COORD_SECTION`)

func isTSPLIB(head *format.Lines) bool {
	found := 0
	for line, ok := head.Next(); ok && head.Number <= 2*tables.MaxTitleRows; line, ok = head.Next() {
		if line != "" && line[0] > '9' || strings.HasPrefix(line, " ") {
			if tsplibKeyword.MatchString(line) {
				found++
			}
		}
	}
	return found >= 2
}

// tsplibNotes say how a file's own distance differs from the default one.
var tsplibNotes = map[string]string{
	"MAN": "the file asks for Manhattan distances, which are --metric l1",
	"MAX": "the file asks for maximum distances, which are --metric linf",
	"ATT": "distances are between the coordinates, without the file's pseudo-Euclidean factor of 1/√10",
}

// readTSPLIB reads the coordinates of the nodes. Distances are not rounded as they are for tours.
func readTSPLIB(l *format.Lines, options Options) (*Set, error) {
	header, err := readTSPLIBHeader(l)
	if err != nil {
		return nil, err
	}
	kind := header["EDGE_WEIGHT_TYPE"]
	names, parse := []string{"node", "x", "y"}, format.ParsePlain
	switch {
	case kind == "GEO":
		names, parse = []string{"node", "latitude", "longitude"}, parseDegreesAndMinutes
	case kind == "GEOM":
		names = []string{"node", "latitude", "longitude"}
	case strings.HasSuffix(kind, "3D") || header["NODE_COORD_TYPE"] == "THREED_COORDS":
		names = append(names, "z")
	}
	c := &collector{in: l.Source.In, format: "tsplib"}
	if c.columns, err = chooseColumns(names, upTo(len(names))[1:], 0, options); err != nil {
		return nil, err
	}
	fields, ok := format.NextWords(l, nil)
	for ; ok && !format.IsLetter(fields[0][0]); fields, ok = format.NextWords(l, fields) {
		if len(fields) != len(names) {
			return nil, l.Errorf("expected %s but found %d values", strings.ToUpper(strings.Join(names, " ")), len(fields))
		}
		if err := c.add(func(column int) (float64, error) { return parse(fields[column]) }); err != nil {
			return nil, format.AtLine(l.Number, err)
		}
	}
	if claimed, stated := format.ParseCount(header["DIMENSION"]); stated && claimed != int64(c.count()) {
		return nil, fmt.Errorf("DIMENSION claims %d points but there are %d; the file may be cut short", claimed, c.count())
	}
	if ok && fields[0] != "EOF" {
		c.in.Notef("%s and what follows it are not used: every point has the same mass", format.Quote(fields[0]))
	}
	if family, _, _ := strings.Cut(kind, "_"); tsplibNotes[family] != "" {
		c.in.Notef("%s", tsplibNotes[family])
	}
	return c.finish()
}

// readTSPLIBHeader reads the lines "KEYWORD : value" above the coordinates.
func readTSPLIBHeader(l *format.Lines) (map[string]string, error) {
	header := map[string]string{}
	for line, ok := l.Next(); ok; line, ok = l.Next() {
		key, value, _ := strings.Cut(line, ":")
		switch key, value = strings.TrimSpace(key), strings.TrimSpace(value); key {
		case "NODE_COORD_SECTION":
			return header, nil
		case "EDGE_WEIGHT_TYPE", "NODE_COORD_TYPE", "DIMENSION":
			if header[key] = value; value == "EXPLICIT" {
				return nil, l.Errorf("this TSPLIB file lists distances, not points")
			}
		}
	}
	return nil, errors.New("there is no NODE_COORD_SECTION")
}

// parseDegreesAndMinutes reads DDD.MM as degrees.
func parseDegreesAndMinutes(text string) (float64, error) {
	value, err := format.ParsePlain(text)
	degrees, minutes := math.Modf(value)
	return degrees + minutes*100/60, err
}
