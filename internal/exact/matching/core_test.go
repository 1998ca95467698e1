package matching

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Lists of only the cheapest entries take dozens of rounds on costs of low rank, or on ties.
func TestTheCoreTakesFewRounds(t *testing.T) {
	const n, most = 700, 14
	random := rand.New(rand.NewPCG(1, 1))
	var a, b, masses []float64
	for range n {
		a, b, masses = append(a, random.Float64()), append(b, random.Float64()), append(masses, random.Float64())
	}
	for name, cost := range map[string]func(i, j int) float64{
		"constant": func(int, int) float64 { return 1 },
		"random":   func(i, j int) float64 { return float64(below(scramble(i*n+j), 1<<20)) },
		"rank one": func(i, j int) float64 { return a[i] * b[j] },
		"sorted":   func(i, j int) float64 { return float64(i * j) },
		"shifted":  func(i, j int) float64 { return math.Hypot(a[i]-a[j]+0.5, b[i]-b[j]) },
	} {
		costs := &Costs{Rows: n, Columns: n, Dense: make([][]float64, n)}
		for i := range n {
			for j := range n {
				costs.Dense[i] = append(costs.Dense[i], cost(i, j))
			}
		}
		limits := Limits{Setup: t.Context(), Search: t.Context(), Threads: 1}
		turned := append(masses[n/2:n:n], masses[:n/2]...)
		c, err := limits.solveTransport(&transport{costs, masses, turned, inf, inf}, false)
		if err != nil || c.rounds > most {
			t.Errorf("%s: %d rounds, %v", name, c.rounds, err)
		}
	}
}
