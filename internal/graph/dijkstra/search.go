// Package dijkstra is Dijkstra's algorithm, with the arcs and their lengths left to the caller,
// so that one search serves edges, one-way arcs, reduced costs and directed rounding:
//
//	s.Offer(source, 0)
//	for u, ok := s.Next(); ok; u, ok = s.Next() {
//		for _, arc := range arcs.At(u) {
//			s.Offer(arc.Node, s.Label[u]+length[arc.Edge])
//		}
//	}
//
// Its queue is a radix heap, so a search takes O(m + n) steps of at most 11 moves each
// (Ahuja, Mehlhorn, Orlin and Tarjan, 1990).
package dijkstra

import (
	"math"

	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/base/radix"
)

// Search settles nodes in the order of their labels.
type Search struct {
	// Label has the least length offered for each node. Between searches the caller may set or replace it.
	Label []float64

	waiting []bool
	queue   radix.Queue
}

// New returns a search in which no node has been reached.
func New(nodes int) *Search {
	s := Over(pages.Make[float64](nodes))
	s.Reset()
	return s
}

// Over returns a search that lowers the given labels in place.
func Over(label []float64) *Search { return &Search{Label: label, waiting: make([]bool, len(label))} }

// Reset makes every label +Inf.
func (s *Search) Reset() {
	s.Stop()
	for v := range s.Label {
		s.Label[v] = math.Inf(1)
	}
}

// Stop ends a search early, in time proportional to what it has queued. The labels stay.
func (s *Search) Stop() { s.queue.Drain(func(v int32) { s.waiting[v] = false }) }

// Offer lowers v's label to length and queues v, or reports that the label is as low already.
// A settled node is queued again, so a negative length costs time but is not missed.
func (s *Search) Offer(v int32, length float64) bool {
	if length < s.Label[v] {
		s.lower(v, length)
		return true
	}
	return false
}

func (s *Search) lower(v int32, length float64) {
	s.Label[v], s.waiting[v] = length, true
	s.queue.Push(length, v)
}

// Next settles a queued node of least label. Once there is none, a new search may begin.
func (s *Search) Next() (v int32, ok bool) {
	for v, ok = s.queue.Pop(); ok; v, ok = s.queue.Pop() {
		if s.waiting[v] {
			s.waiting[v] = false
			return v, true
		}
	}
	s.Stop()
	return 0, false
}
