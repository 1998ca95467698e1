package rasters

import (
	"fmt"
	"slices"

	"github.com/tsgpu/tsgpu/internal/format"
)

const maxAxes = 3

// readArray reads a .npy file. It does not name its axes, so only --channel makes one of them the channels.
func readArray(s *format.Source, c *canvas) error {
	shape, values, err := format.ReadArray(s, format.CountPixels)
	if err != nil {
		return err
	}
	if len(shape) > maxAxes {
		shape = slices.DeleteFunc(shape, func(extent int) bool { return extent == 1 })
	}
	if c.Channel > 0 && len(shape) >= maxAxes {
		if shape, values, err = c.channelOfArray(shape, values); err != nil {
			return err
		}
	}
	switch {
	case len(shape) == maxAxes+1:
		return fmt.Errorf("the array has 4 axes, but an image has one to three; "+
			"if the shorter of the first and last in %v holds channels, pick one with --channel", shape)
	case len(shape) < 1 || len(shape) > maxAxes:
		return fmt.Errorf("the array has %d axes, but an image has one to three", len(shape))
	case len(shape) == maxAxes && c.Channel == 0 && (shape[2] == 3 || shape[2] == 4) && min(shape[0], shape[1]) > shape[2]:
		s.In.Notef("the shape %v is taken as a volume, not as colour channels; --channel picks one of those", shape)
	}
	c.take(shape, values)
	return nil
}

// channelOfArray takes the shorter of the first and the last axis for the channels.
func (c *canvas) channelOfArray(shape []int, values []float64) ([]int, []float64, error) {
	last := len(shape) - 1
	channels := min(shape[0], shape[last])
	channel, err := c.chooseChannel(channels)
	if err != nil {
		return nil, nil, err
	}
	cells := len(values) / channels
	if shape[0] < shape[last] {
		c.details = append(c.details, "channels along the first axis")
		return shape[1:], slices.Clone(values[channel*cells:][:cells]), nil
	}
	c.details = append(c.details, "channels along the last axis")
	picked := make([]float64, cells)
	for cell := range picked {
		picked[cell] = values[cell*channels+channel]
	}
	return shape[:last], picked, nil
}
