package raster

import (
	"cmp"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/network"
)

// Terrain returns the lattice's graph with each weight times the mean price of its two pixels.
// A price of +Inf is a wall, and its edges are left out. The others keep their order.
func Terrain(lattice *network.Graph, like, price Image) (*network.Graph, error) {
	price.Name = cmp.Or(price.Name, "the cost raster")
	if err := price.checkShape(); err != nil {
		return nil, err
	}
	if !like.matches(price) {
		return nil, fault.Input("%s is %s but the images are %s; they must have the same shape",
			price.Name, shapeText(price.Shape), shapeText(like.Shape))
	}
	if i := slices.IndexFunc(price.Values, func(x float64) bool { return !(x >= 0) }); i >= 0 {
		return nil, fault.Input("%s: %s is %g; a cost must not be negative, and inf marks a wall",
			price.Name, price.place(i), price.Values[i])
	}
	allFrom, allTo, length := lattice.Columns()
	from, to := make([]int32, 0, len(length)), make([]int32, 0, len(length))
	weight := make([]float64, 0, len(length))
	for e, u := range allFrom {
		mean := price.Values[u]/2 + price.Values[allTo[e]]/2
		if math.IsInf(mean, 1) {
			continue
		}
		if math.IsInf(mean*length[e], 1) {
			return nil, fault.Input("%s: the cost of a step from %s overflows float64", price.Name, price.place(int(u)))
		}
		from, to, weight = append(from, u), append(to, allTo[e]), append(weight, mean*length[e])
	}
	return network.FromColumns(lattice.Nodes(), from, to, weight)
}

// Place names a pixel of a shape, counting from 1.
func Place(shape []int, pixel int) string { return (&Image{Shape: shape}).place(pixel) }
