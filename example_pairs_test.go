package tsgpu_test

import (
	"context"
	"fmt"

	"github.com/tsgpu/tsgpu"
)

func ExampleEMDPairs() {
	// square is an image with a block of mass, so many pixels from the left.
	square := func(left int) tsgpu.Image {
		image := tsgpu.Image{Shape: []int{28, 28}, Values: make([]float64, 28*28)}
		for i := range 8 * 8 {
			image.Values[(10+i/8)*28+left+i%8] = 1
		}
		return image
	}
	blank := tsgpu.Image{Name: "blank", Shape: []int{28, 28}, Values: make([]float64, 28*28)}
	pairs := []tsgpu.Pair{{A: square(0), B: square(3)}, {A: square(0), B: blank}, {A: square(2), B: square(20)}}
	for _, r := range tsgpu.EMDPairs(context.Background(), pairs, tsgpu.PairsOptions{}) {
		if r.Err != nil {
			fmt.Println(r.Err)
		} else {
			fmt.Printf("%.1f\n", r.Cost)
		}
	}
	// Output:
	// 3.0
	// blank has no mass: every pixel is 0
	// 18.0
}
