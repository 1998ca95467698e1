package shortest

import (
	"context"
	"errors"
	"math"

	"github.com/tsgpu/tsgpu/internal/exact/simplex"
	"github.com/tsgpu/tsgpu/internal/graph/forest"
	"github.com/tsgpu/tsgpu/network"
)

// shorter is the factor by which a path must undercut a known one to be more than rounding.
const shorter = 1 - 0x1p-46

// sparse is column generation over the terminals, the nodes with demand. A small
// graph has an edge for each path found between two terminals. The simplex method
// solves that; a search from all sources, or all sinks, extends its potentials to
// the whole graph; and either they agree at the other terminals, which proves the
// optimum, or the search has found better paths.
type sparse struct {
	*searcher
	demand    []float64
	terminals []int32
	nearest   *cells // of all terminals, from equal labels

	// The small graph, and its last solution.
	paths           []path
	pathBetween     map[[2]int32]int32
	smallDemand     []float64
	flow, potential []float64
}

// leg is the way from a node back to its terminal in one search.
type leg struct {
	node    int32
	arrival []int32
}

// path joins two terminals by two legs, and an edge between them unless they meet.
type path struct {
	ends   [2]int32
	legs   [2]leg
	bridge int32
	length float64
}

func solveSparse(ctx context.Context, g *network.Graph, demand []float64) (flow, potential []float64, err error) {
	s := sparse{searcher: newSearcher(g), demand: demand, pathBetween: map[[2]int32]int32{}}
	for v, d := range demand {
		if d != 0 {
			s.terminals, s.smallDemand = append(s.terminals, int32(v)), append(s.smallDemand, d)
		}
	}
	s.nearest = s.newCells()
	if err := s.grow(ctx, s.nearest, make([]float64, len(s.terminals))); err != nil {
		return nil, nil, err
	}
	s.joinNeighbours(s.nearest)
	current, other := s.newCells(), s.nearest
	for sign := 1.0; ; sign = -sign {
		if err := s.solveSmall(ctx); err != nil {
			return nil, nil, err
		}
		if err := s.grow(ctx, current, s.offsets(sign)); err != nil {
			return nil, nil, err
		}
		if !s.joinViolated(sign, current) {
			flow, err = s.route(ctx)
			return flow, s.labels(-sign, s.highestTerminal()), err
		}
		s.joinOverlaps(current, other)
		if other == s.nearest {
			other = s.newCells()
		}
		current, other = other, current
	}
}

// offsets returns the labels from which the terminals whose demand has the given
// sign start a search, and +Inf for the others.
func (s *sparse) offsets(sign float64) []float64 {
	offsets := make([]float64, len(s.terminals))
	for t, d := range s.smallDemand {
		if offsets[t] = math.Inf(1); sign*d > 0 {
			offsets[t] = -sign * s.potential[t]
		}
	}
	return offsets
}

func (s *sparse) highestTerminal() float64 {
	highest := math.Inf(-1)
	for _, v := range s.terminals {
		highest = max(highest, s.Label[v])
	}
	return highest
}

// joinNeighbours offers a path for each edge between two cells, which connects the small graph.
func (s *sparse) joinNeighbours(c *cells) {
	from, to, weight := s.graph.Columns()
	for e, u := range from {
		if v := to[e]; c.owner[u] != c.owner[v] {
			s.offer(c, u, c, v, int32(e), weight[e])
		}
	}
}

// joinViolated offers the path to each terminal that the search reached too
// early for its potential, and reports whether any was new.
func (s *sparse) joinViolated(sign float64, c *cells) (found bool) {
	for t, v := range s.terminals {
		if sign*s.demand[v] > 0 {
			continue
		}
		a, b := s.potential[c.owner[v]], s.potential[t]
		if sign*(a-b)-c.distance[v] > (1-shorter)*(math.Abs(a)+math.Abs(b)) {
			found = s.offer(c, v, s.nearest, v, none, 0) || found
		}
	}
	return found
}

// joinOverlaps offers a path wherever the cells of a, just grown, have come to overlap those of b.
// These are the nearly tight ones, which later rounds would otherwise have to find.
func (s *sparse) joinOverlaps(a, b *cells) {
	from, to, _ := s.graph.Columns()
	for _, v := range s.order {
		if e := a.arrival[v]; e != none {
			parent := from[e] ^ to[e] ^ v
			if b.owner[parent] == b.owner[v] && a.distance[v]+b.distance[v] >= a.distance[parent]+b.distance[parent] {
				continue // the parent offered as much
			}
		}
		s.offer(a, v, b, v, none, 0)
	}
}

// offer records the path from the owner of u in a to the owner of v in b, unless
// one as short is known, and reports whether it did.
func (s *sparse) offer(a *cells, u int32, b *cells, v, bridge int32, weight float64) bool {
	ends := [2]int32{a.owner[u], b.owner[v]}
	if ends[0] == ends[1] {
		return false
	}
	if ends[0] > ends[1] {
		a, u, b, v, ends = b, v, a, u, [2]int32{ends[1], ends[0]}
	}
	length := min(a.distance[u]+weight+b.distance[v], math.MaxFloat64)
	i, known := s.pathBetween[ends]
	if !known {
		i = int32(len(s.paths))
		s.pathBetween[ends], s.paths, s.flow = i, append(s.paths, path{}), append(s.flow, 0)
	} else if length >= shorter*s.paths[i].length {
		return false
	}
	s.paths[i] = path{ends, [2]leg{{u, a.arrival}, {v, b.arrival}}, bridge, length}
	return true
}

func (s *sparse) solveSmall(ctx context.Context) error {
	from, to, weight := make([]int32, len(s.paths)), make([]int32, len(s.paths)), make([]float64, len(s.paths))
	for i, p := range s.paths {
		from[i], to[i], weight[i] = p.ends[0], p.ends[1], p.length
	}
	small, err := network.FromColumns(len(s.terminals), from, to, weight)
	if err != nil {
		return err
	}
	s.flow, s.potential, err = simplex.Solve(ctx, small, s.smallDemand, &simplex.Start{
		Flow: s.flow, Potential: s.potential,
	})
	if errors.Is(err, simplex.ErrUnfinished) {
		return nil // float64 can do no better
	}
	return err
}

// route lays the small graph's flow along its paths.
func (s *sparse) route(ctx context.Context) ([]float64, error) {
	flow := make([]float64, s.graph.Edges())
	for i, p := range s.paths {
		amount := s.flow[i]
		if amount == 0 {
			continue
		}
		s.sendHome(flow, p.legs[0], -amount)
		s.sendHome(flow, p.legs[1], amount)
		if p.bridge != none {
			_, direction := s.across(p.bridge, p.legs[0].node)
			flow[p.bridge] += direction * amount
		}
	}
	return flow, forest.CancelCycles(ctx, s.graph, flow) // paths of equal length may cross twice
}

// sendHome adds a flow along a leg, towards its terminal.
func (s *sparse) sendHome(flow []float64, l leg, amount float64) {
	for v := l.node; l.arrival[v] != none; {
		parent, direction := s.across(l.arrival[v], v)
		flow[l.arrival[v]] += direction * amount
		v = parent
	}
}
