package simplex

import "math"

// With limits most pivots move no flow, and a better choice saves many. So a block is longer: boundedScanShare
// for each node that a pivot shifts, and rootShare of the square root of the edges.
const boundedScanShare, rootShare = 0.35, 0.5

func (s *bounded) tolerance(e *pricedEdge) float64 {
	if s.whole {
		return 0
	}
	return noise * (math.Abs(s.potential[e.from]) + math.Abs(s.potential[e.to]))
}

// violation returns how far the fall of the potential lies outside the edge's slopes.
func (e *pricedEdge) violation(fall float64) float64 {
	if under := e.below - fall; under > 0 {
		return under
	}
	return fall - e.above
}

// chooseEdge returns a violated edge, or none once it has offered all there are.
func (s *bounded) chooseEdge() int32 {
	kept := s.candidates[:0]
	for _, c := range s.candidates {
		e := &s.edges[c.edge]
		if c.violation = e.violation(s.potential[e.from] - s.potential[e.to]); c.violation > s.tolerance(e) {
			kept = insert(kept, c)
		}
	}
	s.candidates = kept
	m := len(s.edges)
	block := minBlock + int(boundedScanShare*s.pivotWork+rootShare*math.Sqrt(float64(m))) + 2*m/len(s.nodes)
	for more := true; more && s.unscanned > 0; more = len(s.candidates) == 0 {
		s.scan(min(block, s.unscanned, m-s.cursor))
	}
	return s.takeBest()
}

// scan prices the next count edges.
func (s *bounded) scan(count int) {
	potential, list, bar := s.potential, s.candidates, 0.0
	block := s.edges[s.cursor:][:count]
	for i := range block {
		e := &block[i]
		fall := potential[e.from] - potential[e.to]
		if fall-e.above > bar || e.below-fall > bar {
			if violation := e.violation(fall); violation > s.tolerance(e) {
				if list = insert(list, candidate{int32(s.cursor + i), violation}); len(list) == listLength {
					bar = list[listLength-1].violation
				}
			}
		}
	}
	s.candidates = list
	s.passOver(count, len(s.edges))
}
