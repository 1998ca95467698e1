package rasters

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"golang.org/x/image/tiff"

	"github.com/tsgpu/tsgpu/internal/format"
)

// maxTIFFBytes admits maxPixels of 64 bits each. A TIFF is read whole, as its parts point at each other.
const maxTIFFBytes = 8*format.MaxPixels + format.FreeUnpacked

// readTIFF reads one page as an image, or several as a volume.
func readTIFF(s *format.Source) (*Image, error) {
	s.Allow(4 * format.MaxBlankPixels) // of float32
	data, err := readWhole(s)
	if err != nil {
		return nil, err
	}
	pages, err := tiffPages(data)
	if err != nil {
		return nil, err
	}
	shape, err := stackShape(pages)
	if err != nil {
		return nil, err
	}
	count, err := format.CountPixels(shape)
	if err != nil {
		return nil, err
	}
	if err := format.CheckClaim(count, len(data)); err != nil {
		return nil, err
	}
	var light lightMeter
	masses := make([]float64, 0, count)
	for i, page := range pages {
		if page.hasPlainSamples() {
			masses, err = page.appendSamples(s.Ctx, masses, &light)
		} else {
			masses, err = page.appendPicture(masses, &light)
		}
		if err = format.FirstError(s.Ctx.Err(), err); err != nil {
			return nil, fmt.Errorf("page %d: %w", i+1, format.Damaged("TIFF", err))
		}
	}
	light.report(s.In)
	return &Image{shape, masses}, nil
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

var imageJCount = regexp.MustCompile(`(?m)^(images|channels|slices|frames)=(\d+)$`)

// stackShape returns the shape of pages that make one image or one volume.
func stackShape(pages []tiffPage) ([]int, error) {
	shape := pages[0].shape()
	for i, page := range pages {
		if !slices.Equal(page.shape(), shape) || page.value(tagBits, 1) != pages[0].value(tagBits, 1) {
			return nil, fmt.Errorf("page %d differs in size or depth from page 1, so the pages are no volume", i+1)
		}
	}
	for _, count := range imageJCount.FindAllSubmatch(pages[0].fields[tagDescription].data, -1) {
		if n, _ := strconv.Atoi(string(count[2])); n > 1 && (n != len(pages) || string(count[1]) == "channels") {
			return nil, fmt.Errorf("this ImageJ stack of %d pages has %s; save one channel at one time", len(pages), count[0])
		}
	}
	if len(pages) > 1 {
		shape = append([]int{len(pages)}, shape...)
	}
	return shape, nil
}

// appendPicture leaves palettes and pixels of under a byte to the image library, which reads only a file's first page.
func (p tiffPage) appendPicture(masses []float64, light *lightMeter) ([]float64, error) {
	if p.file.offsetSize != 4 || p.value(tagSamples, 1) != 1 || p.value(tagSampleFormat, 1) != 1 {
		return nil, fmt.Errorf("colour model %d at %d bits with compression %d is not supported",
			p.value(tagColourModel, 1), p.value(tagBits, 1), p.value(tagCompression, 1))
	}
	if _, err := p.blocks(); err != nil {
		return nil, err
	}
	p.file.order.PutUint32(p.file.data[4:], uint32(p.offset))
	picture, err := tiff.Decode(bytes.NewReader(p.file.data))
	if err != nil {
		return nil, err
	}
	if size := picture.Bounds().Size(); !slices.Equal([]int{size.Y, size.X}, p.shape()) {
		return nil, errors.New("the page states its size twice")
	}
	start := len(masses)
	masses = light.appendPicture(masses, picture)
	// A fax's "white" runs are zero bits. The library shows them white even where zero is black.
	if compression := p.value(tagCompression, uncompressed); (compression == faxGroup3 || compression == faxGroup4) &&
		p.value(tagColourModel, whiteIsZero) == blackIsZero {
		for i := start; i < len(masses); i++ {
			masses[i] = 0xff - masses[i]
		}
	}
	return masses, nil
}
