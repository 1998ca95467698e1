package points

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// scatter draws points in clusters of very different widths, some of them far from the rest.
func scatter(random *rand.Rand, metric string, count, dim int) Set {
	p := Pair{Metric: metric, Dim: dim}
	for i := range count {
		for axis := range dim {
			x := math.Sin(float64(i%5*(axis+1))) + math.Pow(30, -float64(i%5))*random.NormFloat64()
			if p.Coordinates = append(p.Coordinates, x); metric == GreatCircle {
				p.Coordinates[i*dim+axis] = math.Remainder(70*x, float64(180+180*axis))
			}
		}
	}
	return p.Set()
}

func TestTransformFindsWhatAScanFinds(t *testing.T) {
	const count = 3
	for _, c := range []struct {
		metric     string
		dim, sites int
	}{
		{L2, 1, 500}, {L2, 2, 2000}, {L2, 3, 2000}, {L2, 4, 9000}, {L2, 7, 300}, {L2, 70, 300},
		{L1, 2, 2000}, {L1, 3, 2000}, {L1, 20, 300}, {LInf, 2, 2000}, {LInf, 3, 2000}, {GreatCircle, 2, 2000},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 1))
			sites, queries := scatter(random, c.metric, c.sites, c.dim), scatter(random, c.metric, 70, c.dim)
			distance, tree := sites.Measure(), NewTree(sites, 2)
			for _, noise := range []float64{0, 1e-9, 0.1} { // without it, the values are tight along every ray
				values, sums := make([]float64, c.sites), make([]float64, c.sites)
				for s := range values {
					values[s] = distance(sites.At(s), sites.At(0)) * (1 + noise*random.NormFloat64())
				}
				least, ulps := slices.Repeat([]float64{math.Inf(1)}, queries.Len()), 0x1p-46*slices.Max(values)
				partners, err := tree.Transform(t.Context(), values, queries, least, count, 2)
				if err != nil {
					t.Fatal(err)
				}
				for q := range least {
					for s, v := range values {
						sums[s] = v + distance(queries.At(q), sites.At(s))
					}
					best := slices.Sorted(slices.Values(sums))
					if least[q] > best[0] || least[q] < best[0]-ulps {
						t.Fatalf("query %d: got %v, want %v", q, least[q], best[0])
					}
					for rank, s := range partners[q*count:][:count] {
						if math.Abs(sums[s]-best[rank]) > ulps {
							t.Fatalf("query %d: partner %d has %v, want %v", q, rank, sums[s], best[rank])
						}
					}
				}
			}
		})
	}
}
