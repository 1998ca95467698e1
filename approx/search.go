package approx

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
	"github.com/tsgpu/tsgpu/internal/graph/dijkstra"
	"github.com/tsgpu/tsgpu/network"
)

// searcher runs the truncated and many-source forms of Dijkstra's algorithm that
// the constructions need. Once its context ends, searches return early.
type searcher struct {
	ctx    context.Context
	arcs   *adjacency.List // lightest first, so that a truncated search skips most of a hub
	weight []float64
	search *dijkstra.Search
	visits int
}

// label is a source, numbered by its place among the sources, and the distance to it.
type label struct {
	source   int32
	distance float64
}

func newSearcher(ctx context.Context, g *network.Graph) *searcher {
	s := &searcher{ctx: ctx, arcs: adjacency.Of(g), search: dijkstra.New(g.Nodes())}
	_, _, s.weight = g.Columns()
	for v := range int32(g.Nodes()) {
		if v%4096 == 0 && ctx.Err() != nil {
			break
		}
		slices.SortStableFunc(s.arcs.At(v), func(a, b adjacency.Arc) int {
			return cmp.Compare(s.weight[a.Edge], s.weight[b.Edge])
		})
	}
	return s
}

// explore lowers the labels of the nodes nearer than radius to a source. It calls
// settle for each, nearest first, and goes on only from those that settle accepts.
func (s *searcher) explore(labels []label, sources []int32, radius float64, settle func(node int32) bool) {
	reach := func(node int32, l label) {
		labels[node], s.search.Label[node] = l, math.Inf(1) // labels, not the search's own, judge an offer
		s.search.Offer(node, l.distance)
	}
	for i, node := range sources {
		reach(node, label{int32(i), 0})
	}
	for node, ok := s.search.Next(); ok; node, ok = s.search.Next() {
		if s.visits++; s.visits%4096 == 0 && s.ctx.Err() != nil {
			s.search.Stop()
			return
		}
		if !settle(node) {
			continue
		}
		for _, arc := range s.arcs.At(node) {
			farther := labels[node].distance + s.weight[arc.Edge]
			if farther >= radius {
				break
			}
			if farther < labels[arc.Node].distance {
				reach(arc.Node, label{labels[node].source, farther})
			}
		}
	}
}

// lower gives each node within the radius the label of the nearest source, where
// that is nearer than the one it has. It returns the nodes that it relabelled.
func (s *searcher) lower(labels []label, sources []int32, radius float64) (changed []int32) {
	s.explore(labels, sources, radius, func(node int32) bool {
		changed = append(changed, node)
		return true
	})
	return changed
}

// unreached is the label of a node that no source has reached.
var unreached = label{-1, math.Inf(1)}

func (s *searcher) blankLabels() []label {
	return slices.Repeat([]label{unreached}, s.arcs.Nodes())
}

// nearest labels each node with its nearest source.
func (s *searcher) nearest(sources []int32) []label {
	labels := s.blankLabels()
	s.lower(labels, sources, math.Inf(1))
	return labels
}

// nearestFew labels each node with up to count sources within the radius, nearest first.
// A source's search stops at the nodes that have count nearer ones, as all beyond do too.
func (s *searcher) nearestFew(sources []int32, count int, radius float64) [][]label {
	ball := s.blankLabels()
	labels, room := make([][]label, len(ball)), make([]label, count*len(ball))
	for v := range labels {
		labels[v] = room[v*count : v*count : (v+1)*count]
	}
	var reached []int32
	for i := 0; i < len(sources) && s.ctx.Err() == nil; i++ {
		s.explore(ball, sources[i:i+1], radius, func(node int32) bool {
			reached = append(reached, node)
			have, distance := labels[node], ball[node].distance
			place := len(have)
			for place > 0 && distance < have[place-1].distance {
				place--
			}
			if place < count {
				labels[node] = slices.Insert(have[:min(len(have), count-1)], place, label{int32(i), distance})
			}
			return place < count
		})
		for _, node := range reached {
			ball[node] = unreached
		}
		reached = reached[:0]
	}
	return labels
}
