package bench

import (
	"math"
	"math/rand/v2"
	"slices"
)

// matrixFamily is a kind of cost matrix, of any size.
type matrixFamily struct {
	name string
	// rowShare and columnShare give its sides as shares of the size.
	rowShare, columnShare float64
	// cost is that of a row and a column, each of which is a random point of the unit square.
	cost func(random *rand.Rand, a, b [2]float64) float64
}

func uniformCost(random *rand.Rand, _, _ [2]float64) float64 { return random.Float64() }

func distance(_ *rand.Rand, a, b [2]float64) float64 { return math.Hypot(a[0]-b[0], a[1]-b[1]) }

var matrixFamilies = []matrixFamily{
	{"random", 1, 1, uniformCost},
	{"geometric", 1, 1, distance},
	// Squared distances to a cloud that has been moved and squeezed, so that no row ends at its nearest columns.
	{"shifted", 1, 1, func(_ *rand.Rand, a, b [2]float64) float64 {
		x, y := a[0]-b[0]-0.5, a[1]-b[1]*b[1]
		return x*x + y*y
	}},
	{"ties", 1, 1, func(random *rand.Rand, _, _ [2]float64) float64 { return float64(1 + random.IntN(100)) }},
	{"constant", 1, 1, func(*rand.Rand, [2]float64, [2]float64) float64 { return 1 }},
	{"rank-one", 1, 1, func(_ *rand.Rand, a, b [2]float64) float64 { return a[0] * b[0] }},
	{"wide", 0.5, 1, uniformCost},
	{"tall", 1, 0.5, distance},
}

// MatrixFamilies names the kinds of cost matrix that Assign measures.
func MatrixFamilies() (names []string) {
	for _, f := range matrixFamilies {
		names = append(names, f.name)
	}
	return names
}

// matrix is an assignment problem and, with its masses, a transport problem.
type matrix struct {
	costs          [][]float64
	supply, demand []float64
}

func (f matrixFamily) make(size int) matrix {
	random := rand.New(rand.NewPCG(1, uint64(size)))
	side := func(share float64) (points [][2]float64, masses []float64) {
		total := 0.0
		for range max(1, int(share*float64(size))) {
			points, masses = append(points, [2]float64{random.Float64(), random.Float64()}), append(masses, random.Float64())
			total += masses[len(masses)-1]
		}
		for at := range masses {
			masses[at] /= total
		}
		return points, masses
	}
	rows, supply := side(f.rowShare)
	columns, demand := side(f.columnShare)
	costs := make([]float64, 0, len(rows)*len(columns))
	for _, a := range rows {
		for _, b := range columns {
			costs = append(costs, f.cost(random, a, b))
		}
	}
	return matrix{slices.Collect(slices.Chunk(costs, len(columns))), supply, demand}
}
