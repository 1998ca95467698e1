package bench

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/tsgpu/tsgpu"
)

const (
	// A made-up cloud is uniform in the unit cube, or normal about its centre with this deviation.
	normalDeviation = 0.2
	maxCoordinates  = 1 << 28
	// From largeCloud points on, the growth benchmark asks for a gap of largeCloudEps.
	largeCloud, largeCloudEps = 1_000_000, 0.01
)

// isRecipe reports whether a suite names a made-up cloud, such as "uniform:5000x64", and not a file.
func isRecipe(source string) bool {
	return strings.HasPrefix(source, "uniform:") || strings.HasPrefix(source, "normal:")
}

func cook(recipe string, seed uint64) (tsgpu.Cloud, error) {
	kind, size, _ := strings.Cut(recipe, ":")
	var count, dim int
	if _, err := fmt.Sscanf(size+"\n", "%dx%d\n", &count, &dim); err != nil || min(count, dim) < 1 ||
		count > maxCoordinates/dim {
		return tsgpu.Cloud{}, fmt.Errorf("%q is no made-up cloud; write it as %s:POINTSxDIMENSIONS", recipe, kind)
	}
	return randomCloud(count, dim, kind == "normal", seed), nil
}

func randomCloud(count, dim int, normal bool, seed uint64) tsgpu.Cloud {
	random := rand.New(rand.NewPCG(seed, 1))
	c := tsgpu.Cloud{Dim: dim, Coordinates: make([]float64, count*dim)}
	for i := range c.Coordinates {
		if c.Coordinates[i] = random.Float64(); normal {
			c.Coordinates[i] = 0.5 + normalDeviation*random.NormFloat64()
		}
	}
	return c
}

// planeClouds moves a uniform sample to a normal one, or to another uniform one.
func planeClouds(count int, normal bool) problem {
	s := &straightProblem{a: randomCloud(count, 2, false, 1), b: randomCloud(count, 2, normal, 2)}
	if count >= largeCloud {
		s.eps = largeCloudEps
	}
	return problem{straight: s}
}
