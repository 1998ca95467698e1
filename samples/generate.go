//go:build ignore

// This program draws the sample images: run "go run generate.go" in this folder.
package main

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"log"
	"math"
	"os"
)

const side = 128

// Each picture gives a brightness from 0 to 1, for x and y from 0 to 1.
var pictures = map[string]func(x, y float64) float64{
	"ring.png": func(x, y float64) float64 {
		return bell(math.Hypot(x-0.44, y-0.52)-0.2, 0.045)
	},
	"spots.png": func(x, y float64) float64 {
		return bell(math.Hypot(x-0.8, y-0.22), 0.085) + 0.8*bell(math.Hypot(x-0.76, y-0.8), 0.075) +
			0.9*bell(math.Hypot(x-0.15, y-0.16), 0.055)
	},
	"wave.png": func(x, y float64) float64 {
		return bell(y-0.5-0.25*math.Sin(2*math.Pi*x), 0.06)
	},
}

func bell(distance, width float64) float64 {
	return math.Exp(-distance * distance / (2 * width * width))
}

func main() {
	for name, brightness := range pictures {
		picture := image.NewGray(image.Rect(0, 0, side, side))
		for y := range side {
			for x := range side {
				value := brightness((float64(x)+0.5)/side, (float64(y)+0.5)/side)
				picture.SetGray(x, y, color.Gray{Y: uint8(math.Round(255 * min(value, 1)))})
			}
		}
		var file bytes.Buffer
		if err := png.Encode(&file, picture); err != nil {
			log.Fatal(err)
		}
		if err := os.WriteFile(name, file.Bytes(), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}
