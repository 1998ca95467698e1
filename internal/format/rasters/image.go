// Package rasters reads images and volumes.
package rasters

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/tables"
)

// ImageFormats are the values of Input.Format for ReadImage.
var ImageFormats = []string{"png", "jpeg", "tiff", "npy", "csv"}

// Image is an array of masses, finite, not negative and not all zero.
type Image struct {
	Shape []int     // one to three axes
	Mass  []float64 // row-major
}

// ReadImage reads an image or a volume in any of ImageFormats.
func ReadImage(ctx context.Context, in format.Input) (*Image, error) {
	return format.Read(ctx, in, ImageFormats, func(s *format.Source) (*Image, error) {
		image, err := decodeImage(s)
		if err != nil {
			return nil, err
		}
		return image, image.check()
	})
}

func decodeImage(s *format.Source) (*Image, error) {
	kind := s.In.Format
	if kind == "" {
		kind = format.BinaryFormat(s.Magic())
	}
	switch kind {
	case "png", "jpeg":
		return readPicture(s, kind)
	case "tiff":
		return readTIFF(s)
	case "npy":
		return readImageArray(s)
	case "", "csv":
		m, err := format.ReadText(s, func(l *format.Lines) (*tables.Matrix, error) { return tables.ReadMatrix(l, checkMass) })
		if err != nil {
			return nil, err
		}
		return &Image{[]int{m.Rows, m.Columns}, m.Values}, nil
	}
	return nil, fmt.Errorf("%s images are not read; save it as PNG or TIFF", kind)
}

func readImageArray(s *format.Source) (*Image, error) {
	const maxAxes = 3
	shape, values, err := format.ReadArray(s, format.CountPixels)
	if err != nil {
		return nil, err
	}
	if len(shape) > maxAxes {
		shape = slices.DeleteFunc(shape, func(extent int) bool { return extent == 1 })
	}
	if len(shape) < 1 || len(shape) > maxAxes {
		return nil, fmt.Errorf("the array has %d axes, but an image has one to three", len(shape))
	}
	if len(shape) == maxAxes && (shape[2] == 3 || shape[2] == 4) && min(shape[0], shape[1]) > shape[2] {
		s.In.Notef("the shape %v is taken as a volume, not as colour channels", shape)
	}
	return &Image{shape, values}, nil
}

func checkMass(mass float64) error {
	switch {
	case mass < 0:
		return fmt.Errorf("the pixel %g is negative; masses must be 0 or more", mass)
	case !format.IsFinite(mass):
		return fmt.Errorf("the pixel is %g; masses must be finite", mass)
	}
	return nil
}

func (image *Image) check() error {
	blank := true
	for i, mass := range image.Mass {
		if err := checkMass(mass); err != nil {
			return fmt.Errorf("%s: %w", format.Position(image.Shape, i), err)
		}
		blank = blank && mass == 0
	}
	if blank {
		return errors.New("the image has no mass: every pixel is 0")
	}
	return nil
}
