package main

import (
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/masses"
	"github.com/tsgpu/tsgpu/internal/format/rasters"
)

// massFlags say where in a file the masses are: in which channel of an image, or which column of points.
type massFlags struct {
	points                          bool
	mass, axes                      perFile
	channel, frame, nodata, palette perFile
}

var (
	pointFlagNames = []string{"points", "mass", "axes"}
	pixelFlagNames = []string{"channel", "frame", "nodata", "palette"}
)

func (f *massFlags) registerMasses(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.points, "points", false, "the files list points, even if no header such as x,y says so")
	f.mass.registerParsed(cmd, "mass", "COLUMN", nil,
		"the points' masses, by name or by number from 1; none makes all equal, and A,B names one for each file")
	f.axes.registerParsed(cmd, "axes", "COLUMNS", nil, "the points' coordinates, such as east,north or 2,3")
	f.channel.registerParsed(cmd, "channel", "N", checkPick, "take one channel or band, from 1; all stacks them as slices")
	f.frame.registerParsed(cmd, "frame", "N", checkPick, "take one time point, from 1; all stacks them as slices")
	f.nodata.registerParsed(cmd, "nodata", "V", func(text string) error {
		if _, err := format.ParsePlain(text); err != nil && text != "none" {
			return errors.New("give a number, nan or none")
		}
		return nil
	}, "the value of cells that hold no mass, such as -9999 or nan; none passes over the file's own")
	f.palette.register(cmd, "palette", []string{rasters.PaletteColours, rasters.PaletteValues},
		"what a pixel with a colour table stands for")
	for _, name := range []string{"mass", "axes", "channel", "frame", "nodata"} {
		completeWith(cmd, name, nil)
	}
}

func (f massFlags) perFileFlags() []perFile {
	return []perFile{f.mass, f.axes, f.channel, f.frame, f.nodata, f.palette}
}

// optionsFor returns how to read a file. The values were checked as the flags were set.
func (f massFlags) optionsFor(path string) (o masses.Options) {
	o.ArePoints, o.Points.Mass = f.points, f.mass.of(path)
	if axes := f.axes.of(path); axes != "" {
		o.Points.Axes = strings.Split(axes, ",")
	}
	o.Image.Channel, o.Image.Frame = pickOf(f.channel.of(path)), pickOf(f.frame.of(path))
	if mark, err := format.ParsePlain(f.nodata.of(path)); err == nil {
		o.Image.NoData = &mark
	}
	o.Image.KeepNoData, o.Image.Palette = f.nodata.of(path) == "none", f.palette.of(path)
	return o
}

// pickOf returns the channel or the time point that text picks, or 0.
func pickOf(text string) int {
	if text == "all" {
		return rasters.All
	}
	n, _ := strconv.Atoi(text)
	return max(n, 0)
}

func checkPick(text string) error {
	if pickOf(text) == 0 {
		return errors.New("give a whole number from 1, or all")
	}
	return nil
}
