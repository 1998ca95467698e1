// Package masses reads what an earth mover's distance is measured between: an image or a set of points,
// whichever the file holds.
package masses

import (
	"context"
	"slices"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/graphs"
	"github.com/tsgpu/tsgpu/internal/format/points"
	"github.com/tsgpu/tsgpu/internal/format/rasters"
)

// Formats are the values of Input.Format for Read.
var Formats = slices.Concat(rasters.ImageFormats, points.Formats)

// Options has those of both kinds.
type Options struct {
	Image  rasters.Options
	Points points.Options
	// ArePoints says that the file lists points, even if nothing in it shows that (--points).
	ArePoints bool
}

// File is an image or a set of points. The other is nil.
type File struct {
	Name    string
	Summary format.Summary
	Image   *rasters.Image
	Points  *points.Set
}

// Read reads a file once, so it may be a pipe.
func Read(ctx context.Context, in format.Input, options Options) (File, error) {
	f, tell := File{Name: in.Name()}, in.Summary
	in.Summary = func(summary format.Summary) {
		if f.Summary = summary; tell != nil {
			tell(summary)
		}
	}
	return format.Read(ctx, in, Formats, func(s *format.Source) (_ File, err error) {
		switch arePoints, settled := kindOf(s, options); {
		case arePoints:
			f.Points, err = points.Decode(s, options.Points)
		case settled:
			f.Image, err = rasters.Decode(s, options.Image)
		default:
			return format.ReadText(s, func(l *format.Lines) (File, error) {
				if listsPoints(l) {
					f.Points, err = points.DecodeText(l, options.Points)
				} else {
					f.Image, err = rasters.DecodeText(l, options.Image)
				}
				return f, err
			})
		}
		return f, err
	})
}

// ListsPoints reports whether Read would take a file for points. It looks only at its start.
func ListsPoints(s *format.Source, options Options) bool {
	arePoints, settled := kindOf(s, options)
	if !settled {
		arePoints, _ = format.ReadText(s, func(l *format.Lines) (bool, error) { return listsPoints(l), nil })
	}
	return arePoints
}

// Claims reports whether a file shows by a header that it holds points or an image, and not some other table.
func Claims(s *format.Source) bool {
	if arePoints, settled := kindOf(s, Options{}); settled {
		return arePoints || format.BinaryFormat(s.Magic()) != ""
	}
	claimed, _ := format.ReadText(s, func(l *format.Lines) (bool, error) {
		return rasters.Claims(l) || points.Claims(l) && !graphs.NamesEnds(l), nil
	})
	return claimed
}

// kindOf goes by the flags and the first bytes. Text is not settled by those.
func kindOf(s *format.Source, options Options) (arePoints, settled bool) {
	told := s.In.Format
	arePoints = options.ArePoints || slices.Contains(points.Formats, told) || told == "" && points.IsPLY(s.Magic())
	return arePoints, arePoints || told != "" || format.BinaryFormat(s.Magic()) != ""
}

func listsPoints(l *format.Lines) bool { return !rasters.Claims(l) && points.Claims(l) }
