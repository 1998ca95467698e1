package bench

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/network"
)

// Family is a kind of problem that can be made at any size.
type Family string

// The families.
const (
	// Lattice is a pair of square images: the same soft blobs at every size, under noise.
	Lattice Family = "lattice"
	// Roads is a thinned grid of uneven streets and fast avenues, with demand at every node.
	Roads Family = "roads"
	// Clouds moves a uniform sample of the square to a normal one. Its size is that of each.
	Clouds Family = "clouds"
	// Samples moves a uniform sample to another, so that no point goes far and clusters tell little.
	Samples Family = "samples"
)

// Families lists them all.
var Families = []Family{Lattice, Roads, Clouds, Samples}

const (
	blobs = 12
	// loopShare of the nodes get a second street, for 1.4 edges a node as on real roads.
	loopShare = 0.4
	// Every avenueEvery-th row and column is complete, and avenueSpeed times as fast.
	avenueEvery, avenueSpeed = 32, 3
	// Streets are shortestStreet to e^streetSpread times that long.
	shortestStreet, streetSpread = 100, 3
	largestDemand                = 100
)

// generate makes the family's square problem of about so many nodes.
func (f Family) generate(nodes int) (problem, error) {
	side := int(math.Round(math.Sqrt(float64(nodes))))
	random := rand.New(rand.NewPCG(1, 1))
	switch f {
	case Lattice:
		return problem{a: blobImage(side, 1), b: blobImage(side, 2)}, nil
	case Clouds, Samples:
		return planeClouds(nodes, f == Clouds), nil
	case Roads:
		g, err := roadGraph(side, random)
		return problem{graph: g, demand: wholeDemand(side*side, random)}, err
	}
	return problem{}, fmt.Errorf("unknown family %q; there are %s", f, Families)
}

func blobImage(side int, seed uint64) tsgpu.Image {
	random := rand.New(rand.NewPCG(seed, 1))
	bump := func() []float64 { return bell(side, random.Float64(), 0.03+0.15*random.Float64()) }
	values := make([]float64, side*side)
	for range blobs {
		across := bump()
		for y, height := range bump() {
			for x, share := range across {
				values[y*side+x] += height * share
			}
		}
	}
	for i := range values {
		values[i] += 0.1 * random.Float64()
	}
	return tsgpu.Image{Shape: []int{side, side}, Values: values}
}

// roadGraph joins every node to the one on its left, the one above, or both, so it is connected.
func roadGraph(side int, random *rand.Rand) (*network.Graph, error) {
	room := side * side * 3 / 2
	from, to, weight := make([]int32, 0, room), make([]int32, 0, room), make([]float64, 0, room)
	street := func(u, v int, avenue bool) {
		length := shortestStreet * math.Exp(streetSpread*random.Float64())
		if avenue {
			length /= avenueSpeed
		}
		from, to, weight = append(from, int32(u)), append(to, int32(v)), append(weight, math.Round(length))
	}
	for v := range side * side {
		y, x := v/side, v%side
		both, left := random.Float64() < loopShare, random.IntN(2) == 0
		if avenue := y%avenueEvery == 0; x > 0 && (avenue || both || left) {
			street(v-1, v, avenue)
		}
		if avenue := x%avenueEvery == 0; y > 0 && (avenue || both || !left) {
			street(v-side, v, avenue)
		}
	}
	return network.FromColumns(side*side, from, to, weight)
}

func wholeDemand(nodes int, random *rand.Rand) []float64 {
	demand := make([]float64, nodes)
	for v := 1; v < nodes; v += 2 {
		demand[v] = float64(1 + random.IntN(largestDemand))
		demand[v-1] = -demand[v]
	}
	random.Shuffle(nodes, func(i, j int) { demand[i], demand[j] = demand[j], demand[i] })
	return demand
}
