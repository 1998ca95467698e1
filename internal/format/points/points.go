// Package points reads point sets: tables of points, histograms, PLY, OBJ, XYZ and TSPLIB.
package points

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format"
)

// Formats are the values of Input.Format for Read. A histogram is a "table".
var Formats = []string{"table", "ply", "obj", "xyz", "tsplib"}

// noMass is the value of Options.Mass that makes all masses equal.
const noMass = "none"

// Options says which of a file's columns to use. A column is given by its name, or its number from 1.
type Options struct {
	// Mass is the column of masses, or "none" (--mass).
	Mass string
	// Axes are the columns of coordinates (--axes).
	Axes []string
	// MayBeBlank admits points whose masses are all 0.
	MayBeBlank bool
}

// Set is one or more points with finite coordinates.
type Set struct {
	Dimension   int
	Coordinates []float64 // point after point
	Mass        []float64 // not negative and not all zero; nil if all are equal
	// Geographic says that the coordinates are latitude and longitude, in that order and in degrees.
	Geographic bool
	// Axes are the names of the coordinates, where their order is the file's own choice.
	Axes []string
	// Chosen says that the user picked the coordinates, and so their order.
	Chosen bool
}

// Len returns the number of points.
func (s *Set) Len() int { return len(s.Coordinates) / s.Dimension }

// Read reads a file that is known to list points, in any of Formats or as a .npy array.
func Read(ctx context.Context, in format.Input, options Options) (*Set, error) {
	return format.Read(ctx, in, slices.Concat(Formats, []string{"csv", "npy"}), func(s *format.Source) (*Set, error) {
		return Decode(s, options)
	})
}

// Decode is Read for an open file.
func Decode(s *format.Source, options Options) (*Set, error) {
	switch kind := format.BinaryFormat(s.Magic()); {
	case s.In.Format == "ply" || s.In.Format == "" && IsPLY(s.Magic()):
		return readPLY(s, options)
	case kind == "npy":
		return readArray(s, options)
	case kind != "":
		return nil, fmt.Errorf("this is an image (%s), not a list of points", kind)
	}
	return format.ReadText(s, func(l *format.Lines) (*Set, error) { return DecodeText(l, options) })
}

// DecodeText is Decode for text.
func DecodeText(l *format.Lines, options Options) (*Set, error) {
	kind := l.Source.In.Format
	if kind == "" {
		kind = textFormat(l)
	}
	switch {
	case kind == "tsplib":
		return readTSPLIB(l, options)
	case kind == "obj":
		return readOBJ(l, options)
	case kind == "xyz" && isMolecule(l.Head()):
		return readMolecule(l, options)
	}
	return readTable(l, options, kind == "xyz")
}

// Claims reports whether text shows that it lists points, by its format or its header.
func Claims(l *format.Lines) bool { return textFormat(l) != "" || hasPointHeader(l) }

func textFormat(l *format.Lines) string {
	switch {
	case isTSPLIB(l.Head()):
		return "tsplib"
	case isOBJ(l.Head()):
		return "obj"
	case hasXYZName(l.Source.In.Path) || isMolecule(l.Head()):
		return "xyz"
	}
	return ""
}

// collector gathers the points of any format. It alone checks them and says what was read.
type collector struct {
	columns
	in                  format.Input
	format              string
	coordinates, masses format.Pile
	details             []string
}

// add takes a point whose values are by column.
func (c *collector) add(value func(column int) (float64, error)) error {
	if c.coordinates.Count+len(c.axes) > format.MaxTextValues {
		return fmt.Errorf("the points are above the limit of %d coordinates", format.MaxTextValues)
	}
	size := 1.0
	for axis, column := range c.axes {
		x, err := format.CheckFinite(value(column))
		if err == nil && c.binEnd >= 0 {
			var end float64
			end, err = format.CheckFinite(value(c.binEnd))
			x, size = x/2+end/2, max(end-x, x-end)
		}
		if err == nil && c.geographic {
			err = checkDegrees(axis, x)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", c.list(column), err)
		}
		c.coordinates.Add(x)
	}
	if c.mass < 0 {
		return nil
	}
	mass, err := value(c.mass)
	if c.isDensity() {
		mass *= size
	}
	if mass, err = format.CheckFinite(mass, err); err == nil && mass < 0 {
		err = fmt.Errorf("the mass %g is negative; masses must be 0 or more", mass)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", c.list(c.mass), err)
	}
	c.masses.Add(mass)
	return nil
}

func checkDegrees(axis int, degrees float64) error {
	if limit := []float64{90, 360}[axis]; degrees < -limit || degrees > limit {
		return fmt.Errorf("%g is no %s, which lies between -%g and %g degrees",
			degrees, []string{"latitude", "longitude"}[axis], limit, limit)
	}
	return nil
}

func (c *collector) count() int { return c.coordinates.Count / len(c.axes) }

func (c *collector) finish() (*Set, error) {
	if c.coordinates.Count == 0 {
		return nil, errors.New("there are no points")
	}
	set := &Set{Dimension: len(c.axes), Coordinates: c.coordinates.Joined(), Geographic: c.geographic}
	if c.mass >= 0 {
		if set.Mass = c.masses.Joined(); slices.Max(set.Mass) == 0 && !c.mayBeBlank {
			return nil, fmt.Errorf("the points have no mass: %s is 0 in every row", c.list(c.mass))
		}
	}
	if set.Chosen = c.axesTold; c.freeOrder {
		for _, column := range c.axes {
			set.Axes = append(set.Axes, strings.ToLower(c.name(column)))
		}
	}
	c.noteChoices(c.in)
	c.in.Tell(c.summary(set))
	return set, nil
}

func (c *collector) summary(set *Set) format.Summary {
	const namedAxes = "xyz"
	s := format.Summary{Kind: "points", Format: c.format, Rows: set.Len(), Details: c.details}
	switch {
	case c.geographic:
		s.Columns = format.Columns{
			{Role: "latitude", Name: c.name(c.axes[0])}, {Role: "longitude", Name: c.name(c.axes[1])},
		}
	case set.Dimension > len(namedAxes):
		s.Details = append(s.Details, format.Counted(set.Dimension, "coordinate"))
	default:
		for axis, column := range c.axes {
			s.Columns = append(s.Columns, format.Column{Role: namedAxes[axis : axis+1], Name: c.name(column)})
		}
	}
	if c.binEnd >= 0 {
		s.Details = append(s.Details, "each bin at its middle")
	}
	if c.mass >= 0 {
		s.Columns = append(s.Columns, format.Column{Role: "mass", Name: c.name(c.mass)})
	} else {
		s.Details = append(s.Details, "equal masses")
	}
	for _, column := range c.unused {
		s.Unused = append(s.Unused, c.name(column))
	}
	if c.in.Preview > 0 {
		s.Preview = c.preview(set)
	}
	return s
}

func (c *collector) preview(set *Set) [][]string {
	var heading []string
	for _, column := range c.axes {
		heading = append(heading, c.name(column))
	}
	rows := [][]string{append(heading, "mass")}
	for i := range min(set.Len(), c.in.Preview) {
		var row []string
		for _, x := range set.Coordinates[i*set.Dimension:][:set.Dimension] {
			row = append(row, format.Number(x))
		}
		mass := 1.0
		if set.Mass != nil {
			mass = set.Mass[i]
		}
		rows = append(rows, append(row, format.Number(mass)))
	}
	return rows
}
