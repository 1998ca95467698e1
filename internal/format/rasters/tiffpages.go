package rasters

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/tsgpu/tsgpu/internal/format"
)

// The tags of TIFF 6.0 that bear on pixels.
const (
	tagSubfile      = 254
	tagWidth        = 256
	tagHeight       = 257
	tagBits         = 258
	tagCompression  = 259
	tagColourModel  = 262
	tagFillOrder    = 266
	tagDescription  = 270
	tagStripOffsets = 273
	tagSamples      = 277
	tagStripRows    = 278
	tagStripSizes   = 279
	tagPlanar       = 284
	tagPredictor    = 317
	tagTileWidth    = 322
	tagTileHeight   = 323
	tagTileOffsets  = 324
	tagTileSizes    = 325
	tagExtraSamples = 338
	tagSampleFormat = 339
)

// maxTIFFFields bounds the fields of all pages together, and so ends a chain of pages that loops.
const maxTIFFFields = 1 << 20

var errTIFFCutShort = errors.New("the TIFF points past its end; it may be cut short")

type tiffFile struct {
	data       []byte
	order      binary.ByteOrder
	offsetSize int // 4, or 8 in a BigTIFF
}

// tiffField is a list of unsigned integers of size bytes each.
type tiffField struct {
	data []byte
	size int
}

// tiffPage is an image file directory.
type tiffPage struct {
	file   *tiffFile
	offset int
	fields map[int]tiffField
}

// tiffPages lists a file's pages, less thumbnails and masks.
func tiffPages(data []byte) (pages []tiffPage, err error) {
	if format.BinaryFormat(string(data[:min(len(data), 4)])) != "tiff" {
		return nil, errors.New("this is not a TIFF")
	}
	f := &tiffFile{data, binary.LittleEndian, 4}
	if data[0] == 'M' {
		f.order = binary.BigEndian
	}
	if data[2] == '+' || data[3] == '+' {
		f.offsetSize = 8
	}
	const thumbnailOrMask = 1 | 4
	budget := maxTIFFFields
	next, err := f.integer(f.offsetSize, f.offsetSize)
	for next != 0 && err == nil {
		var page tiffPage
		if page, next, err = f.page(next, &budget); err == nil && page.value(tagSubfile, 0)&thumbnailOrMask == 0 {
			pages = append(pages, page)
		}
	}
	if err == nil && len(pages) == 0 {
		err = errors.New("the TIFF has no image")
	}
	return pages, err
}

func (f *tiffFile) bytes(offset, size int) ([]byte, error) {
	if offset > len(f.data) || size > len(f.data)-offset {
		return nil, errTIFFCutShort
	}
	return f.data[offset : offset+size], nil
}

func (f *tiffFile) integer(offset, size int) (int, error) {
	b, err := f.bytes(offset, size)
	if err != nil {
		return 0, err
	}
	return f.decode(b), nil
}

// decode caps an integer far above any valid one, so that a product of two cannot overflow.
func (f *tiffFile) decode(b []byte) int {
	return int(min(format.BitsDecoder(len(b), f.order)(b), math.MaxInt32))
}

// page reads the directory at offset, and returns the next one's.
func (f *tiffFile) page(offset int, budget *int) (page tiffPage, next int, err error) {
	countSize, entrySize := 2, 4+2*f.offsetSize
	if f.offsetSize == 8 {
		countSize = 8
	}
	count, err := f.integer(offset, countSize)
	if *budget -= count + 1; *budget < 0 {
		return page, 0, errors.New("the TIFF's pages are too many, or run in a circle")
	}
	entries, entriesErr := f.bytes(offset+countSize, count*entrySize)
	next, nextErr := f.integer(offset+countSize+count*entrySize, f.offsetSize)
	if err := format.FirstError(err, entriesErr, nextErr); err != nil {
		return page, 0, err
	}
	page = tiffPage{f, offset, map[int]tiffField{}}
	for ; len(entries) > 0 && err == nil; entries = entries[entrySize:] {
		err = page.addField(entries[:entrySize])
	}
	return page, next, err
}

// integerSizes maps the field types BYTE, ASCII, SHORT, LONG and LONG8 to their sizes.
var integerSizes = map[int]int{1: 1, 2: 1, 3: 2, 4: 4, 16: 8}

func (p tiffPage) addField(entry []byte) (err error) {
	f := p.file
	tag, size := f.decode(entry[:2]), integerSizes[f.decode(entry[2:4])]
	if size == 0 || tag > tagSampleFormat {
		return nil
	}
	if _, repeated := p.fields[tag]; repeated {
		if tag == tagDescription {
			return nil
		}
		return errors.New("a page of the TIFF has a field twice")
	}
	length, data := size*f.decode(entry[4:4+f.offsetSize]), entry[4+f.offsetSize:]
	if length <= len(data) {
		data = data[:length]
	} else {
		data, err = f.bytes(f.decode(data), length)
	}
	p.fields[tag] = tiffField{data, size}
	return err
}

// at returns value i of a field, or fallback if it has none.
func (p tiffPage) at(tag, i, fallback int) int {
	field := p.fields[tag]
	if end := (i + 1) * field.size; end > 0 && end <= len(field.data) {
		return p.file.decode(field.data[end-field.size : end])
	}
	return fallback
}

func (p tiffPage) value(tag, fallback int) int { return p.at(tag, 0, fallback) }

func (p tiffPage) shape() []int { return []int{p.value(tagHeight, 0), p.value(tagWidth, 0)} }
