package rasters

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tsgpu/tsgpu/internal/format"
)

// maxTIFFBytes admits MaxPixels of 64 bits each. A TIFF is read whole, as its parts point at each other.
const maxTIFFBytes = 8*format.MaxPixels + format.FreeUnpacked

// readTIFF reads one page as an image, or the slices of one channel and time point as a volume.
func readTIFF(s *format.Source, c *canvas) error {
	s.Allow(4 * format.MaxBlankPixels) // of float32
	data, err := readWhole(s)
	if err != nil {
		return err
	}
	pages, err := tiffPages(data)
	if err != nil {
		return err
	}
	first := pages[0]
	stack, err := describeStack(pages, c)
	if err != nil {
		return err
	}
	if pages, err = stack.choose(pages, c); err != nil {
		return err
	}
	shape, err := stackShape(pages)
	if err != nil {
		return err
	}
	if samples := pages[0].value(tagSamples, 1); samples > 0 && c.stackChannels(samples, len(shape) < maxAxes) {
		shape, pages = append([]int{samples}, shape...), pages[0].eachChannel(min(samples, mostSamples))
	}
	count, err := format.CountPixels(shape)
	if err = format.FirstError(err, format.CheckClaim(count, len(data))); err != nil {
		return err
	}
	table, err := pages[0].setPixel(c, stack.measured || first.has(tagGeoKeys) || first.has(tagNoData))
	if err = format.FirstError(err, first.describe(c)); err != nil {
		return err
	}
	if err := c.allocate(shape...); err != nil {
		return err
	}
	stack.place(first, c)
	for i, page := range pages {
		if err := format.FirstError(s.Ctx.Err(), page.paint(s.Ctx, c, table, i*count/len(pages))); err != nil {
			return fmt.Errorf("page %d: %w", i+1, format.Damaged("TIFF", err))
		}
	}
	return nil
}

// readWhole joins the file's pieces only once it has ended, so an endless one is not copied.
func readWhole(s *format.Source) ([]byte, error) {
	var pieces [][]byte
	for size := 0; size <= maxTIFFBytes; size += format.BlockSize {
		piece := make([]byte, format.BlockSize)
		n, err := io.ReadFull(s, piece)
		if pieces = append(pieces, piece[:n]); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return slices.Concat(pieces...), nil
		} else if err != nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("the TIFF is above the limit of %d MiB", maxTIFFBytes>>20)
}

// eachChannel returns a grey page for each sample of a page's pixels.
func (p tiffPage) eachChannel(samples int) []tiffPage {
	pages := slices.Repeat([]tiffPage{p}, samples)
	for i := range pages {
		pages[i].channel = i + 1
	}
	return pages
}

// stackShape returns the shape of pages that make one image or one volume.
func stackShape(pages []tiffPage) ([]int, error) {
	shape := pages[0].shape()
	for i, page := range pages {
		if page.shape() != shape || slices.ContainsFunc([]int{tagBits, tagSamples, tagColourModel}, func(tag int) bool {
			return page.value(tag, 1) != pages[0].value(tag, 1)
		}) {
			return nil, fmt.Errorf("page %d differs in size or depth from page 1, so the pages are no volume", i+1)
		}
	}
	if shape[0] *= len(pages); shape[0] == 1 {
		return shape[1:], nil
	}
	return shape[:], nil
}
