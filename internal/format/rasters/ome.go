package rasters

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"
)

// omePixels is the element of OME-XML that describes an image's axes.
type omePixels struct {
	DimensionOrder    string  `xml:",attr"`
	SizeC             int32   `xml:",attr"`
	SizeZ             int32   `xml:",attr"`
	SizeT             int32   `xml:",attr"`
	PhysicalSizeX     float64 `xml:",attr"`
	PhysicalSizeY     float64 `xml:",attr"`
	PhysicalSizeZ     float64 `xml:",attr"`
	PhysicalSizeXUnit string  `xml:",attr"`
	PhysicalSizeYUnit string  `xml:",attr"`
	PhysicalSizeZUnit string  `xml:",attr"`
	TiffData          []struct {
		IFD        int32 `xml:",attr"`
		FirstC     int32 `xml:",attr"`
		FirstZ     int32 `xml:",attr"`
		FirstT     int32 `xml:",attr"`
		PlaneCount int32 `xml:",attr"`
	}
}

// micrometres has the size of OME's usual units.
var micrometres = map[string]float64{"µm": 1, "nm": 1e-3, "mm": 1e3, "cm": 1e4, "m": 1e6}

func describeOME(text string, pages []tiffPage, c *canvas) (stack, error) {
	var document struct {
		Pixels []omePixels `xml:"Image>Pixels"`
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	err := decoder.Decode(&document)
	s := plainStack(len(pages))
	s.measured = true
	switch {
	case len(pages) == 1 && (err != nil || len(document.Pixels) != 1):
		return s, nil
	case err != nil:
		return s, fmt.Errorf("the OME description cannot be read, so the pages may be channels or slices: %w", err)
	case len(document.Pixels) != 1:
		return s, fmt.Errorf("the OME description has %d images, not one; save one by itself", len(document.Pixels))
	}
	p := document.Pixels[0]
	count := func(size int32) int { return min(max(int(size), 1), maxPlanes) }
	channels := max(count(p.SizeC)/max(pages[0].value(tagSamples, 1), 1), 1)
	depth := max(count(p.SizeZ)/max(pages[0].shape()[0], 1), 1)
	s.order = strings.TrimPrefix(cmp.Or(p.DimensionOrder, "XYCZT"), "XY")
	s.extents = map[byte]int{alongChannels: channels, alongSlices: depth, alongTime: count(p.SizeT)}
	if string(slices.Sorted(slices.Values([]byte(s.order)))) != "CTZ" {
		return s, fmt.Errorf("the OME description has the unknown order of axes %q", p.DimensionOrder)
	}
	if len(pages) == 1 && s.planes() > 1 && len(p.TiffData) > 1 {
		c.passOver("the rest of the OME set", "its other images are in other files")
		s.extents, p.TiffData = plainStack(1).extents, nil
	}
	s.pageOf = map[int]int{}
	budget := 2 * len(pages)
	for _, run := range p.TiffData {
		first := s.plane(int(run.FirstC), int(run.FirstZ), int(run.FirstT))
		for i := 0; i < count(run.PlaneCount) && budget > 0; i, budget = i+1, budget-1 {
			s.pageOf[first+i] = int(run.IFD) + i
		}
	}
	if p.PhysicalSizeX > 0 {
		unit := cmp.Or(unitName(p.PhysicalSizeXUnit), "µm")
		size := func(value float64, in string) float64 {
			if in = cmp.Or(unitName(in), "µm"); in == unit {
				return value
			}
			return value * micrometres[in] / micrometres[unit]
		}
		s.spacing = []float64{size(p.PhysicalSizeZ, p.PhysicalSizeZUnit), size(p.PhysicalSizeY, p.PhysicalSizeYUnit),
			p.PhysicalSizeX}
		s.unit = unit
	}
	return s, nil
}
