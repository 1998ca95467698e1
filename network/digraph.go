package network

import (
	"math"
	"slices"
)

// Capacity is the most that an arc may carry. The zero value is no limit, and AtMost sets one,
// so that a capacity left out cannot be taken for a capacity of 0.
type Capacity struct {
	limit   float64
	limited bool
}

// AtMost returns a capacity. 0 closes an arc, and +Inf is no limit.
func AtMost(limit float64) Capacity {
	if math.IsInf(limit, 1) {
		return Capacity{}
	}
	return Capacity{limit, true}
}

// Limit returns the capacity as a number, +Inf for no limit.
func (c Capacity) Limit() float64 {
	if !c.limited {
		return math.Inf(1)
	}
	return c.limit
}

// Arc carries from Lower up to Capacity units From → To, at Cost for each. Cost may be negative.
type Arc struct {
	From, To    int
	Cost, Lower float64
	Capacity    Capacity
	// TwoWay makes it an undirected edge, which may carry Capacity either way. A flow To → From is negative,
	// and pays Cost for each unit too. Cost must not be negative then, and Lower must be 0.
	TwoWay bool
}

// ArcColumns lists arcs field by field.
type ArcColumns struct {
	From, To []int32
	Cost     []float64
	// Lower may be nil for all 0, Capacity for all +Inf, and TwoWay for all false.
	Lower, Capacity []float64
	TwoWay          []bool
}

// IsTwoWay reports whether arc i is an undirected edge.
func (c *ArcColumns) IsTwoWay(i int) bool { return c.TwoWay != nil && c.TwoWay[i] }

// Limits returns the least and the greatest flow on arc i. On a two-way arc they are −capacity and capacity.
func (c *ArcColumns) Limits(i int) (low, high float64) {
	if high = math.Inf(1); c.Capacity != nil {
		high = c.Capacity[i]
	}
	if c.IsTwoWay(i) {
		return 0 - high, high
	}
	if c.Lower != nil {
		low = c.Lower[i]
	}
	return low, high
}

// Digraph is a directed graph with costs and limits on its arcs. Loops, parallel arcs and several
// components are allowed, and arcs keep the order they were given in. A Digraph never changes, so
// goroutines may share it.
type Digraph struct {
	nodes   int
	columns ArcColumns
}

// FromArcs returns the graph of the arcs, on nodes 0 to the largest one named.
func FromArcs(arcs []Arc) (*Digraph, error) { return fromArcs(0, arcs) }

func fromArcs(nodes int, arcs []Arc) (*Digraph, error) {
	m := len(arcs)
	c := ArcColumns{
		From: make([]int32, m), To: make([]int32, m), Cost: make([]float64, m),
		Lower: make([]float64, m), Capacity: make([]float64, m), TwoWay: make([]bool, m),
	}
	for i, a := range arcs {
		if min(a.From, a.To) < 0 || max(a.From, a.To) >= MaxNodes {
			return nil, invalid("arc %d joins %d and %d; nodes run from 0 to %d", i, a.From, a.To, MaxNodes-1)
		}
		nodes = max(nodes, a.From+1, a.To+1)
		c.From[i], c.To[i], c.Cost[i] = int32(a.From), int32(a.To), a.Cost
		c.Lower[i], c.Capacity[i], c.TwoWay[i] = a.Lower, a.Capacity.Limit(), a.TwoWay
	}
	return FromArcColumns(nodes, c)
}

// FromArcColumns returns the graph of the columns. It keeps the slices, which must not change afterwards.
func FromArcColumns(nodes int, c ArcColumns) (*Digraph, error) {
	m := len(c.From)
	if len(c.To) != m || len(c.Cost) != m || c.Lower != nil && len(c.Lower) != m ||
		c.Capacity != nil && len(c.Capacity) != m || c.TwoWay != nil && len(c.TwoWay) != m {
		return nil, invalid("the columns of the arcs differ in length")
	}
	if err := checkSize(nodes, m); err != nil {
		return nil, err
	}
	for i := range m {
		if err := c.check(i, nodes); err != nil {
			return nil, err
		}
	}
	return &Digraph{nodes, c}, nil
}

func (c *ArcColumns) check(i, nodes int) error {
	low, high := c.Limits(i)
	switch twoWay := c.IsTwoWay(i); {
	case uint32(c.From[i]) >= uint32(nodes) || uint32(c.To[i]) >= uint32(nodes):
		return invalid("arc %d joins %d and %d, but there are %d nodes", i, c.From[i], c.To[i], nodes)
	case !validWeight(math.Abs(c.Cost[i])):
		return invalid("arc %d has cost %g; costs must be finite", i, c.Cost[i])
	case twoWay && c.Cost[i] < 0:
		return invalid("arc %d is two-way and has cost %g; only a one-way arc's may be negative", i, c.Cost[i])
	case twoWay && c.Lower != nil && c.Lower[i] != 0:
		return invalid("arc %d is two-way and has the lower limit %g; only a one-way arc may have one", i, c.Lower[i])
	case math.IsNaN(high) || high < 0 && low > high:
		return invalid("arc %d has capacity %g; for no limit give +Inf", i, high)
	case !twoWay && !validWeight(math.Abs(low)):
		return invalid("arc %d has the lower limit %g; lower limits must be finite", i, low)
	case low > high:
		return invalid("arc %d has the lower limit %g, above its capacity %g", i, low, high)
	}
	return nil
}

// Nodes returns the number of nodes.
func (g *Digraph) Nodes() int { return g.nodes }

// Arcs returns the number of arcs.
func (g *Digraph) Arcs() int { return len(g.columns.From) }

// Arc returns arc i, for 0 ≤ i < Arcs().
func (g *Digraph) Arc(i int) Arc {
	c := &g.columns
	low, high := c.Limits(i)
	a := Arc{From: int(c.From[i]), To: int(c.To[i]), Cost: c.Cost[i], Capacity: AtMost(high), TwoWay: c.IsTwoWay(i)}
	if !a.TwoWay {
		a.Lower = low
	}
	return a
}

// Columns returns all arcs. The slices are the graph's own and must not be changed.
func (g *Digraph) Columns() ArcColumns { return g.columns }

// WithoutLimits returns the graph as a route sees it: an arc of capacity 0 stays closed, and the others
// have no capacity and no lower limit.
func (g *Digraph) WithoutLimits() *Digraph {
	c := g.columns
	c.Lower, c.Capacity = nil, nil
	for i, capacity := range g.columns.Capacity {
		if capacity <= 0 {
			if c.Capacity == nil {
				c.Capacity = slices.Repeat([]float64{math.Inf(1)}, g.Arcs())
			}
			c.Capacity[i] = 0
		}
	}
	return &Digraph{g.nodes, c}
}
