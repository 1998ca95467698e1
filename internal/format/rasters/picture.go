package rasters

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format"
)

// readPicture reads a PNG or a JPEG, after checking the size that it claims.
func readPicture(s *format.Source, kind string) (*Image, error) {
	decodeConfig, decode := png.DecodeConfig, png.Decode
	if kind == "jpeg" {
		decodeConfig, decode = jpeg.DecodeConfig, jpeg.Decode
	}
	if kind == "png" && strings.Contains(s.Magic(), "\x00\x00\x00\x08acTL") {
		return nil, errors.New("the PNG is animated; save one frame, or all as a TIFF")
	}
	var head bytes.Buffer
	config, err := decodeConfig(io.TeeReader(io.LimitReader(s, format.MaxLine), &head))
	if err != nil {
		return nil, format.Damaged(kind, err)
	}
	shape := []int{config.Height, config.Width}
	count, err := format.CountPixels(shape)
	if err != nil {
		return nil, err
	}
	more, _ := s.Peek(format.MaxPixels / format.MaxPixelsPerByte) // a failure shows at the next read
	if err := format.CheckClaim(count, head.Len()+len(more)); err != nil {
		return nil, err
	}
	picture, err := decode(io.MultiReader(&head, s))
	if err != nil {
		return nil, format.Damaged(kind, err)
	}
	var light lightMeter
	masses := light.appendPicture(make([]float64, 0, count), picture)
	light.report(s.In)
	return &Image{shape, masses}, nil
}

// lightMeter turns colours into masses, and remembers what that left out.
type lightMeter struct{ colour, transparent bool }

// mass returns the luma of ITU-R BT.601, times the opacity. Grey keeps its exact value.
func (m *lightMeter) mass(red, green, blue, opacity float64) float64 {
	m.transparent = m.transparent || opacity != 1
	if red == green && green == blue {
		return red * opacity
	}
	m.colour = true
	return (0.299*red + 0.587*green + 0.114*blue) * opacity
}

func (m *lightMeter) report(in format.Input) {
	if m.colour {
		in.Notef("colour is taken as its brightness")
	}
	if m.transparent {
		in.Notef("each pixel's mass is scaled by its opacity")
	}
}

// appendPicture appends a picture's masses row by row, on the scale of its samples.
func (m *lightMeter) appendPicture(masses []float64, picture image.Image) []float64 {
	at := m.sampler(picture)
	bounds := picture.Bounds()
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			masses = append(masses, at(x, y))
		}
	}
	return masses
}

func (m *lightMeter) sampler(picture image.Image) func(x, y int) float64 {
	narrow := func(c color.NRGBA) float64 {
		return m.mass(float64(c.R), float64(c.G), float64(c.B), float64(c.A)/0xff)
	}
	wide := func(c color.NRGBA64) float64 {
		return m.mass(float64(c.R), float64(c.G), float64(c.B), float64(c.A)/0xffff)
	}
	switch p := picture.(type) {
	case *image.Gray:
		return func(x, y int) float64 { return float64(p.GrayAt(x, y).Y) }
	case *image.Gray16:
		return func(x, y int) float64 { return float64(p.Gray16At(x, y).Y) }
	case *image.YCbCr:
		return func(x, y int) float64 {
			c := p.YCbCrAt(x, y)
			m.colour = m.colour || c.Cb != 0x80 || c.Cr != 0x80
			return float64(c.Y)
		}
	case *image.NRGBA:
		return func(x, y int) float64 { return narrow(p.NRGBAAt(x, y)) }
	case *image.NRGBA64:
		return func(x, y int) float64 { return wide(p.NRGBA64At(x, y)) }
	case *image.RGBA: // opaque, or multiplied by its opacity already
		return func(x, y int) float64 {
			c := p.RGBAAt(x, y)
			return narrow(color.NRGBA{R: c.R, G: c.G, B: c.B, A: 0xff})
		}
	case *image.RGBA64:
		return func(x, y int) float64 {
			c := p.RGBA64At(x, y)
			return wide(color.NRGBA64{R: c.R, G: c.G, B: c.B, A: 0xffff})
		}
	}
	return func(x, y int) float64 { return narrow(color.NRGBAModel.Convert(picture.At(x, y)).(color.NRGBA)) }
}
