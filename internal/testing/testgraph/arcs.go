package testgraph

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tsgpu/tsgpu/network"
)

// noLimit is the capacity of an arc that has none.
const noLimit = math.MaxInt64

type wholeArc struct {
	from, to              int
	cost, lower, capacity int64
	twoWay                bool
}

// ArcProblem is a problem on arcs in whole numbers, with the units in which it is put to a solver.
type ArcProblem struct {
	// CostUnit and FlowUnit multiply the numbers. Unless they are powers of two, that rounds them.
	CostUnit, FlowUnit float64

	name   string
	arcs   []wholeArc
	demand []int64
}

// RandomArcs draws a problem with tight capacities, lower limits, negative costs, cycles of cost 0,
// circulations or costs over nine decades. Most are feasible and bounded, and many are not.
func RandomArcs(seed uint64, maxNodes int) *ArcProblem {
	rng := rand.New(rand.NewPCG(seed, 12))
	family := Families[rng.IntN(len(Families))]
	units := []float64{1, 1, 1, 0.1, 1.0 / 3, 0x1p-40, 1e9 / 7}
	p := &ArcProblem{CostUnit: units[rng.IntN(len(units))], FlowUnit: units[rng.IntN(len(units))]}
	chance := func(choices ...float64) func() bool {
		share := choices[rng.IntN(len(choices))]
		return func() bool { return rng.Float64() < share }
	}
	opposite, twoWay, limited := chance(0, 0.5, 1), chance(0, 0, 0.3, 1), chance(0, 0.5, 1, 1)
	forced, negative, busy, vast := chance(0, 0, 0.2), chance(0, 0, 0.1, 0.5), chance(0, 0.1, 0.5, 1), chance(0, 0, 0, 0.2)
	costs := []func() int64{
		func() int64 { return 1 },
		func() int64 { return rng.Int64N(3) },
		func() int64 { return 1 + rng.Int64N(1000) },
		func() int64 { return int64(math.Pow(10, 9*rng.Float64())) },
	}[rng.IntN(4)]
	if family == Complete || family == Barbell { // their arcs grow as the square
		maxNodes = min(maxNodes, 200)
	}
	pairs, nodes := family.edges(rng, 2+rng.IntN(maxNodes-1)), 2
	for _, ends := range pairs {
		nodes = max(nodes, ends[0]+1, ends[1]+1)
	}
	p.demand = make([]int64, nodes)
	height, shifted := make([]int64, nodes), chance(0, 0, 1)
	for v := range height {
		if shifted() {
			height[v] = costs()
		}
	}
	add := func(from, to int) {
		a := wholeArc{from: from, to: to, cost: costs(), capacity: noLimit, twoWay: twoWay()}
		var flow int64 // of a feasible point
		if busy() {
			flow = rng.Int64N(20)
		}
		if limited() {
			a.capacity = flow + rng.Int64N(3)*rng.Int64N(8)
		} else if vast() {
			a.capacity = 1e12
		}
		if !a.twoWay {
			if a.cost += height[from] - height[to]; negative() && (a.capacity < 1e12 || rng.IntN(10) == 0) {
				a.cost = -a.cost
			}
			if forced() {
				a.lower = flow - rng.Int64N(8)
			}
		}
		p.arcs, p.demand[from] = append(p.arcs, a), p.demand[from]+flow
		p.demand[to] -= flow
	}
	for _, ends := range pairs {
		if rng.IntN(2) == 0 {
			ends[0], ends[1] = ends[1], ends[0]
		}
		if add(ends[0], ends[1]); opposite() {
			add(ends[1], ends[0])
		}
	}
	for range rng.IntN(4) / 3 * 3 {
		amount := rng.Int64N(10)
		p.demand[rng.IntN(nodes)] += amount
		p.demand[rng.IntN(nodes)] -= amount
	}
	p.name = fmt.Sprintf("seed %d: %s, %d nodes, %d arcs, units %g and %g",
		seed, family, nodes, len(p.arcs), p.CostUnit, p.FlowUnit)
	return p
}

func (p *ArcProblem) String() string { return p.name }

// Unbalance adds to some supplies and demands, for a partial flow.
func (p *ArcProblem) Unbalance(seed uint64) {
	rng := rand.New(rand.NewPCG(seed, 13))
	for range 1 + len(p.demand)/4 {
		p.demand[rng.IntN(len(p.demand))] += rng.Int64N(41) - 20
	}
}

// WithHub returns the problem with one more node, which makes and takes any mass at a whole price.
func (p *ArcProblem) WithHub(penalty int64) *ArcProblem {
	joined, total := *p, int64(0)
	joined.arcs = slices.Clip(p.arcs)
	for v, d := range p.demand {
		joined.arcs = append(joined.arcs, wholeArc{
			from: v, to: len(p.demand), cost: penalty, capacity: noLimit, twoWay: true,
		})
		total += d
	}
	joined.demand = append(slices.Clip(p.demand), -total)
	return &joined
}

// Build returns the problem in its units.
func (p *ArcProblem) Build() (*network.Digraph, []float64) {
	var c network.ArcColumns
	for _, a := range p.arcs {
		capacity := math.Inf(1)
		if a.capacity != noLimit {
			capacity = float64(a.capacity) * p.FlowUnit
		}
		c.From, c.To, c.TwoWay = append(c.From, int32(a.from)), append(c.To, int32(a.to)), append(c.TwoWay, a.twoWay)
		c.Cost, c.Capacity = append(c.Cost, float64(a.cost)*p.CostUnit), append(c.Capacity, capacity)
		c.Lower = append(c.Lower, float64(a.lower)*p.FlowUnit)
	}
	g, err := network.FromArcColumns(len(p.demand), c)
	if err != nil {
		panic(err)
	}
	demand := make([]float64, len(p.demand))
	for v, d := range p.demand {
		demand[v] = float64(d) * p.FlowUnit
	}
	return g, demand
}
