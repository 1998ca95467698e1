// Package unionfind keeps disjoint sets.
package unionfind

// Sets is a partition of 0 … n−1, by union by size with path halving: a call takes nearly constant
// amortised time (Tarjan and van Leeuwen, 1984). An element holds its parent, or at a root minus the size.
type Sets []int32

// New returns n sets of one element each.
func New(n int) Sets {
	s := make(Sets, n)
	s.Reset()
	return s
}

// Reset separates all elements.
func (s Sets) Reset() {
	for v := range s {
		s[v] = -1
	}
}

// Find returns the element that stands for v's set.
func (s Sets) Find(v int32) int32 {
	for s[v] >= 0 {
		if above := s[s[v]]; above >= 0 {
			s[v] = above
		}
		v = s[v]
	}
	return v
}

// Join unites the sets of u and v, and reports whether they were apart.
func (s Sets) Join(u, v int32) bool {
	if u, v = s.Find(u), s.Find(v); u == v {
		return false
	}
	if s[u] > s[v] {
		u, v = v, u
	}
	s[u], s[v] = s[u]+s[v], u
	return true
}
