package points

import (
	"fmt"

	"github.com/tsgpu/tsgpu/internal/format"
)

// readArray reads a .npy array with a row for each point.
func readArray(s *format.Source, options Options) (*Set, error) {
	shape, values, err := format.ReadArray(s, format.CountPixels)
	if err != nil {
		return nil, err
	}
	if len(shape) != 1 && len(shape) != 2 {
		return nil, fmt.Errorf("the array has the shape %v, but points need a row each", shape)
	}
	width := len(values) / shape[0]
	if width > format.MaxRowCells {
		return nil, fmt.Errorf("a row is above the limit of %d values", format.MaxRowCells)
	}
	c := &collector{in: s.In, format: "npy"}
	if c.columns, err = chooseColumns(nil, upTo(width), 0, options); err != nil {
		return nil, err
	}
	for row := range shape[0] {
		if err := c.add(func(column int) (float64, error) { return values[row*width+column], nil }); err != nil {
			return nil, fmt.Errorf("row %d, %w", row+1, err)
		}
	}
	return c.finish()
}
