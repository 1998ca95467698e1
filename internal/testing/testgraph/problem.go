package testgraph

import (
	"fmt"
	"math/rand/v2"

	"github.com/tsgpu/tsgpu/internal/base/unionfind"
	"github.com/tsgpu/tsgpu/network"
)

// Spec names a problem. Equal specs give equal problems.
type Spec struct {
	Family  Family
	Nodes   int // at least 1
	Weights Weights
	Demands Demands
	Seed    uint64
}

// Random returns a spec of any family and styles, with 1 to maxNodes nodes.
func Random(seed uint64, maxNodes int) Spec {
	rng := rand.New(rand.NewPCG(seed, 1))
	return Spec{
		Family:  Families[rng.IntN(len(Families))],
		Nodes:   1 + rng.IntN(maxNodes),
		Weights: WeightStyles[rng.IntN(len(WeightStyles))],
		Demands: DemandStyles[rng.IntN(len(DemandStyles))],
		Seed:    seed,
	}
}

// RandomConnected is Random among the connected graphs with positive weights.
func RandomConnected(seed uint64, maxNodes int) Spec {
	for draws := rand.New(rand.NewPCG(seed, 3)); ; {
		s := Random(draws.Uint64(), maxNodes)
		if s.Family != Islands && s.Family != Edgeless && s.Weights != SomeZero && s.Weights != AllZero {
			return s
		}
	}
}

// String describes the spec, for the name of a test.
func (s Spec) String() string {
	return fmt.Sprintf("%s,n=%d,w=%s,d=%s,seed=%d", s.Family, s.Nodes, s.Weights, s.Demands, s.Seed)
}

// Certifiable reports whether float64 potentials can be expected to prove the
// optimum: whether the weights that must carry flow lie within a few decades.
func (s Spec) Certifiable() bool {
	return s.Weights != WideWeights && s.Weights != SomeForbidden
}

// Build returns the graph, its edges shuffled and turned at random, and the demand.
func (s Spec) Build() (*network.Graph, []float64) {
	rng := rand.New(rand.NewPCG(s.Seed, 2))
	edges := s.Family.edges(rng, s.Nodes)
	rng.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
	var b network.Builder
	for range s.Nodes {
		b.AddNode()
	}
	for _, e := range edges {
		turn := rng.IntN(2)
		b.AddEdge(e[turn], e[1-turn], s.Weights.draw(rng))
	}
	g, err := b.Build()
	if err != nil {
		panic(err) // a fault in a generator
	}
	demand := make([]float64, s.Nodes)
	for _, members := range components(g) {
		values := s.Demands.draw(rng, len(members))
		for i, j := range rng.Perm(len(members)) {
			demand[members[i]] = values[j]
		}
	}
	return g, demand
}

// components lists the nodes of each component.
func components(g *network.Graph) [][]int {
	sets := unionfind.New(g.Nodes())
	for i := range g.Edges() {
		sets.Join(int32(g.Edge(i).From), int32(g.Edge(i).To))
	}
	index := map[int]int{}
	var members [][]int
	for v := range g.Nodes() {
		leader := int(sets.Find(int32(v)))
		if _, seen := index[leader]; !seen {
			index[leader] = len(members)
			members = append(members, nil)
		}
		members[index[leader]] = append(members[index[leader]], v)
	}
	return members
}
