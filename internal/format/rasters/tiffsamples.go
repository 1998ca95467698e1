package rasters

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/klauspost/compress/zlib"
	"golang.org/x/image/tiff/lzw"

	"github.com/tsgpu/tsgpu/internal/format"
)

// The image library reads no floats, signed or 32-bit integers, planes or
// BigTIFF, all common in science, so whole-byte samples are decoded here.

// Values of TIFF fields.
const (
	whiteIsZero, blackIsZero, rgbModel  = 0, 1, 2
	integerPredictor, floatPredictor    = 2, 3
	separateAlpha                       = 2
	uncompressed, lzwPacked, bitsPacked = 1, 5, 32773
	deflated, deflatedOld, zstdPacked   = 8, 32946, 50000
	faxGroup3, faxGroup4                = 3, 4
	separatePlanes                      = 2
)

var sampleKinds = map[int]byte{1: 'u', 2: 'i', 3: 'f'}

func (p tiffPage) hasPlainSamples() bool {
	return p.value(tagBits, 1)%8 == 0 && p.value(tagColourModel, blackIsZero) <= rgbModel && p.value(tagFillOrder, 1) == 1
}

// tiffBlocks is how a page is cut into strips or tiles.
type tiffBlocks struct {
	width, height int // of a block, in pixels
	across, down  int
	offsets       int // the tags that place the blocks
	sizes         int
}

func (p tiffPage) blocks() (tiffBlocks, error) {
	const tilePadding = 1 << 22 // tiles come in fixed sizes, which may exceed a small image
	height, width := p.value(tagHeight, 0), p.value(tagWidth, 0)
	b := tiffBlocks{width: width, height: min(p.value(tagStripRows, height), height), offsets: tagStripOffsets,
		sizes: tagStripSizes}
	if _, tiled := p.fields[tagTileWidth]; tiled {
		b = tiffBlocks{width: p.value(tagTileWidth, 0), height: p.value(tagTileHeight, 0), offsets: tagTileOffsets,
			sizes: tagTileSizes}
	}
	if min(b.width, b.height) < 1 || max(b.width, width)*max(b.height, height) > 4*width*height+tilePadding {
		return b, fmt.Errorf("blocks of %d×%d do not suit the image", b.width, b.height)
	}
	b.across, b.down = (width+b.width-1)/b.width, (height+b.height-1)/b.height
	return b, nil
}

// sampleReader decodes a page a row of a block at a time.
type sampleReader struct {
	tiffPage
	tiffBlocks
	samples, planes int // for each pixel; stored apart if there are several planes
	size            int // of a sample, in bytes
	decode          func([]byte) float64
	mass            func(pixel []float64) float64
}

func (p tiffPage) appendSamples(ctx context.Context, masses []float64, light *lightMeter) ([]float64, error) {
	r, err := p.newSampleReader(light)
	if err != nil {
		return nil, err
	}
	shape, start := p.shape(), len(masses)
	masses = masses[:start+shape[0]*shape[1]]
	for block := range r.across * r.down {
		if err := r.readBlock(ctx, block, masses[start:]); err != nil {
			return nil, err
		}
	}
	return masses, nil
}

func (p tiffPage) newSampleReader(light *lightMeter) (r *sampleReader, err error) {
	r = &sampleReader{tiffPage: p, samples: p.value(tagSamples, 1), planes: 1, size: p.value(tagBits, 1) / 8}
	if r.tiffBlocks, err = p.blocks(); err != nil {
		return nil, err
	}
	kind, order, predictor := sampleKinds[p.value(tagSampleFormat, 1)], p.file.order, p.value(tagPredictor, 1)
	if predictor == floatPredictor {
		order = binary.BigEndian
	}
	if r.decode = format.SampleDecoder(kind, r.size, order); r.decode == nil || predictor > floatPredictor {
		return nil, fmt.Errorf("samples of %d bits in format %d with predictor %d are not supported", 8*r.size,
			p.value(tagSampleFormat, 1), predictor)
	}
	if r.mass, err = r.colourModel(kind, light); err != nil {
		return nil, err
	}
	for i := range r.samples {
		if p.at(tagBits, i, 8*r.size) != 8*r.size {
			return nil, errors.New("the channels differ in depth")
		}
	}
	if p.value(tagPlanar, 1) == separatePlanes {
		r.planes = r.samples
	}
	if r.width*r.samples*r.size > format.MaxLine {
		return nil, fmt.Errorf("a row is longer than the limit of %d MiB", format.MaxLine>>20)
	}
	return r, nil
}

// colourModel returns the mass of a pixel's samples: grey or RGB, then at most an alpha.
func (r *sampleReader) colourModel(kind byte, light *lightMeter) (func([]float64) float64, error) {
	model, colours, full := r.value(tagColourModel, blackIsZero), 1, 1.0
	if model == rgbModel {
		colours = 3
	}
	if kind == 'u' {
		full = math.Ldexp(1, 8*r.size) - 1
	}
	extra := r.value(tagExtraSamples, 0)
	if r.samples < colours || r.samples > colours+1 || r.samples > colours && extra == 0 && model != rgbModel {
		return nil, fmt.Errorf("there are %d channels, which are neither grey nor colour; save one", r.samples)
	}
	if model == whiteIsZero && kind != 'u' {
		return nil, errors.New("white is zero, but these samples have no black")
	}
	return func(pixel []float64) float64 {
		opacity := 1.0
		if len(pixel) > colours && extra == separateAlpha {
			opacity = pixel[colours] / full
		}
		if model == whiteIsZero {
			pixel[0] = full - pixel[0]
		}
		return light.mass(pixel[0], pixel[colours/2], pixel[colours-1], opacity)
	}, nil
}

func (r *sampleReader) readBlock(ctx context.Context, block int, masses []float64) error {
	perPlane := r.samples / r.planes
	streams, rows := make([]io.ReadCloser, r.planes), make([][]byte, r.planes)
	for plane := range streams {
		stream, err := r.open(plane*r.across*r.down + block)
		if err != nil {
			return err
		}
		defer stream.Close()
		streams[plane], rows[plane] = stream, make([]byte, r.width*perPlane*r.size)
	}
	shape, pixel := r.shape(), make([]float64, r.samples)
	top, left := block/r.across*r.height, block%r.across*r.width
	for y := top; y < min(top+r.height, shape[0]); y++ {
		for plane, stream := range streams {
			if _, err := io.ReadFull(stream, rows[plane]); err != nil || ctx.Err() != nil {
				return format.FirstError(ctx.Err(), err)
			}
			r.undoPredictor(rows[plane], perPlane)
		}
		for x := range min(r.width, shape[1]-left) {
			for i := range pixel {
				pixel[i] = r.decode(rows[i/perPlane][(x*perPlane+i%perPlane)*r.size:])
			}
			masses[y*shape[1]+left+x] = r.mass(pixel)
		}
	}
	return nil
}

// open returns a block's bytes, unpacked.
func (r *sampleReader) open(block int) (io.ReadCloser, error) {
	offset := r.at(r.offsets, block, 0)
	data, err := r.file.bytes(offset, r.at(r.sizes, block, max(len(r.file.data)-offset, 0)))
	if err != nil || offset == 0 {
		return nil, format.FirstError(err, errors.New("a strip or a tile is missing"))
	}
	stored := bytes.NewReader(data)
	switch compression := r.value(tagCompression, uncompressed); compression {
	case uncompressed:
		return io.NopCloser(stored), nil
	case lzwPacked:
		return lzw.NewReader(stored, lzw.MSB, 8), nil
	case deflated, deflatedOld:
		return zlib.NewReader(stored)
	case bitsPacked:
		return io.NopCloser(unpackBits(data)), nil
	case zstdPacked:
		decoder, err := format.NewZstdReader(stored)
		if err != nil {
			return nil, err
		}
		return decoder.IOReadCloser(), nil
	default:
		return nil, fmt.Errorf("compression %d is not supported; save with none, LZW or Deflate", compression)
	}
}

// unpackBits decodes PackBits: a count n ≥ 0 opens n+1 bytes, and n < 0 repeats one byte 1−n times.
func unpackBits(data []byte) format.ReaderFunc {
	var run []byte
	return func(p []byte) (int, error) {
		for len(run) == 0 {
			if len(data) < 2 {
				return 0, io.EOF
			}
			switch n := int(int8(data[0])); {
			case n >= 0:
				end := min(n+2, len(data))
				run, data = data[1:end], data[end:]
			case n == math.MinInt8:
				data = data[1:]
			default:
				run, data = bytes.Repeat(data[1:2], 1-n), data[2:]
			}
		}
		n := copy(p, run)
		run = run[n:]
		return n, nil
	}
}

// undoPredictor turns a row of differences between neighbouring pixels back into samples.
func (r *sampleReader) undoPredictor(row []byte, samples int) {
	switch r.value(tagPredictor, 1) {
	case integerPredictor:
		lowest, step := 0, 1
		if r.file.order == binary.BigEndian {
			lowest, step = r.size-1, -1
		}
		for at, stride := samples*r.size, samples*r.size; at < len(row); at += r.size {
			for i, carry := 0, 0; i < r.size; i++ {
				b := at + lowest + i*step
				sum := int(row[b]) + int(row[b-stride]) + carry
				row[b], carry = byte(sum), sum>>8
			}
		}
	case floatPredictor: // the bytes are differenced, and grouped by significance
		for i := samples; i < len(row); i++ {
			row[i] += row[i-samples]
		}
		grouped, count := slices.Clone(row), len(row)/r.size
		for i := range row {
			row[i] = grouped[i%r.size*count+i/r.size]
		}
	}
}
