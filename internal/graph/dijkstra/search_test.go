package dijkstra

import (
	"math"
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu/internal/base/minheap"
	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
	"github.com/tsgpu/tsgpu/internal/testing/testgraph"
)

func search(s *Search, arcs *adjacency.List, length []float64, source int32) {
	s.Reset()
	s.Offer(source, 0)
	for u, ok := s.Next(); ok; u, ok = s.Next() {
		for _, arc := range arcs.At(u) {
			s.Offer(arc.Node, s.Label[u]+length[arc.Edge])
		}
	}
}

func TestOneWayArcsAgreeWithBellmanFord(t *testing.T) {
	for seed, family := range testgraph.Families {
		g, _ := testgraph.Spec{
			Family: family, Nodes: 60, Weights: testgraph.RealWeights, Demands: testgraph.NoDemand, Seed: uint64(seed),
		}.Build()
		from, to, length := g.Columns()
		s, arcs := New(g.Nodes()), adjacency.Leaving(g.Nodes(), from, to)
		for source := range int32(g.Nodes()) {
			want := slices.Repeat([]float64{math.Inf(1)}, g.Nodes())
			want[source] = 0
			for range want {
				for e, u := range from {
					want[to[e]] = min(want[to[e]], want[u]+length[e])
				}
			}
			s.Offer(0, -1) // left waiting, for Reset to forget
			if search(s, arcs, length, source); !slices.Equal(s.Label, want) {
				t.Fatalf("%s from %d: got %v, want %v", family, source, s.Label, want)
			}
		}
	}
}

// BenchmarkQueues is why the radix heap stands beside the binary one.
func BenchmarkQueues(b *testing.B) {
	g, _ := testgraph.Spec{
		Family: testgraph.Roads, Nodes: 1 << 18, Weights: testgraph.RealWeights, Demands: testgraph.NoDemand,
	}.Build()
	_, _, length := g.Columns()
	s, arcs := New(g.Nodes()), adjacency.Of(g)
	b.Run("radix", func(b *testing.B) {
		for b.Loop() {
			search(s, arcs, length, 0)
		}
	})
	b.Run("binary", func(b *testing.B) {
		var queue minheap.Heap[int32]
		for b.Loop() {
			s.Reset()
			s.Label[0] = 0
			for queue.Push(0, 0); queue.Len() > 0; {
				base, u := queue.Pop()
				if base > s.Label[u] {
					continue
				}
				for _, arc := range arcs.At(u) {
					if through := base + length[arc.Edge]; through < s.Label[arc.Node] {
						s.Label[arc.Node] = through
						queue.Push(through, arc.Node)
					}
				}
			}
		}
	})
}
