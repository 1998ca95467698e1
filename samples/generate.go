//go:build ignore

// This program makes the sample images and points: run "go run generate.go" in this folder.
package main

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"log"
	"math"
	"math/rand/v2"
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

// scatter writes points around some centres, with whole masses.
func scatter(name, header string, count int, spread float64, centres ...[2]float64) {
	random, rows := rand.New(rand.NewPCG(uint64(count), 1)), header+"\n"
	for i := range count {
		centre := centres[i%len(centres)]
		rows += fmt.Sprintf("%.2f,%.2f,%d\n",
			centre[0]+spread*random.NormFloat64(), centre[1]+spread*random.NormFloat64(), 5+random.IntN(40))
	}
	if err := os.WriteFile(name, []byte(rows), 0o666); err != nil {
		log.Fatal(err)
	}
}

func main() {
	scatter("orchards.csv", "x,y,mass", 150, 5, [2]float64{12, 30}, [2]float64{34, 12}, [2]float64{48, 32})
	scatter("presses.csv", "x,y,mass", 8, 13, [2]float64{31, 24})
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
