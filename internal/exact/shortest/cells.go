package shortest

import (
	"context"
	"math"
	"slices"
)

// noise is the excess of a label, relative to its terms, that is put down to rounding.
const noise = 0x1p-50

// cells is a forest of shortest paths that gives each node to the terminal for
// which an offset plus the distance is least.
type cells struct {
	arrival  []int32 // nil until the cells have grown; paths keep old ones, so never changed
	owner    []int32
	distance []float64
}

func (s *sparse) newCells() *cells {
	return &cells{owner: make([]int32, len(s.demand)), distance: make([]float64, len(s.demand))}
}

// grow fits the cells to new offsets. The search visits only the nodes that change
// hands, and leaves them in s.order; every node gets its label.
func (s *sparse) grow(ctx context.Context, c *cells, offsets []float64) error {
	again := c.arrival != nil
	if again {
		c.arrival = slices.Clone(c.arrival)
		s.reopen(c, offsets)
	} else {
		s.Reset()
		c.arrival = s.noArrivals()
	}
	for t, v := range s.terminals {
		if s.Offer(v, offsets[t]) {
			c.arrival[v], c.owner[v], c.distance[v] = none, int32(t), 0
		}
	}
	if err := s.run(ctx, c.arrival, nil); err != nil {
		return err
	}
	from, to, weight := s.graph.Columns()
	listed := make([]bool, len(c.owner))
	for _, v := range s.order {
		listed[v] = true
	}
	for i, searched := 0, len(s.order); i < len(s.order); i++ {
		v := s.order[i]
		if e := c.arrival[v]; e != none {
			parent := from[e] ^ to[e] ^ v
			c.owner[v], c.distance[v] = c.owner[parent], min(c.distance[parent]+weight[e], math.MaxFloat64)
		}
		if again {
			s.takeAlong(c, v, listed, i >= searched)
		}
	}
	return nil
}

// reopen labels the nodes by their present owners, and queues those that an edge improves.
func (s *sparse) reopen(c *cells, offsets []float64) {
	label := s.Label
	for v, t := range c.owner {
		label[v] = offsets[t] + c.distance[v]
	}
	from, to, weight := s.graph.Columns()
	for e, w := range weight {
		u, v := from[e], to[e]
		if math.Abs(label[u]-label[v]) <= w {
			continue
		}
		if label[u] > label[v] {
			u, v = v, u
		}
		through := label[u] + w
		if label[v]-through > noise*math.Abs(through)+noise*c.distance[v] {
			s.Offer(v, through)
			c.arrival[v] = int32(e)
		}
	}
}

// takeAlong adds to s.order the children of v that the search passed over because
// rounding hid their gain. They change hands with it all the same, and so do
// all that lie below them.
func (s *sparse) takeAlong(c *cells, v int32, listed []bool, passedOver bool) {
	for _, arc := range s.arcs.At(v) {
		if (passedOver || !listed[arc.Node]) && c.arrival[arc.Node] == arc.Edge {
			listed[arc.Node], s.order = true, append(s.order, arc.Node)
		}
	}
}
