package tsgpu

import (
	"github.com/tsgpu/tsgpu/internal/geometry/raster"
	"github.com/tsgpu/tsgpu/internal/proof/gap"
)

// Image is a box of masses with one to three axes.
type Image struct {
	// Name, such as a file's, stands for the image in errors. It may be empty.
	Name string
	// Shape is the extent of each axis: {rows, columns} for a picture.
	Shape []int
	// Values are finite and not negative, row-major: the last axis varies fastest.
	Values []float64
}

// Metric names a distance between pixels.
type Metric string

// The metrics.
const (
	// L1 adds the offsets along the axes: the 4-neighbour lattice.
	L1 Metric = raster.L1
	// LInf takes the largest offset: the 8-neighbour lattice.
	LInf Metric = raster.LInf
	// L2 is the Euclidean distance.
	L2 Metric = raster.L2
)

// DefaultL2Eps is the gap at which an L2 solve stops unless told otherwise.
const DefaultL2Eps = gap.DefaultL2
