package graphs

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/network"
)

// minOpposedPairs is how many pairs of equal opposite rows show that a table lists each direction by itself.
const minOpposedPairs = 3

// graph settles the list's direction, and returns it as plain edges, as arcs or as both.
func (a *arcList) graph(ctx context.Context) (*Graph, error) {
	a.obeyFlags()
	edges, err := a.merge(ctx)
	if err != nil {
		return nil, err
	}
	if a.unmarked {
		a.inferDirection(edges)
	}
	if a.mirrored && a.directed && !a.options.Directed {
		if a.directed = false; edges.lopsided != nil {
			return nil, a.lopsidedError(*edges.lopsided)
		}
	}
	signed, err := a.checkSigns()
	if err != nil {
		return nil, err
	}
	g := &Graph{
		Labels: a.labels, Directed: a.directed, Demand: a.demand, Partial: a.partial || a.options.Partial,
		in: a.in, options: a.options, heading: a.heading, row: a.row, tightest: a.tightest(), zones: a.zones,
	}
	if !signed && a.zones == 0 && (!a.directed || edges.lopsided == nil) {
		g.Network, err = network.FromColumns(a.labels.count, edges.from, edges.to, edges.weight)
	}
	if err == nil && (g.Network == nil || a.capacity != nil || g.Partial || a.options.asksForArcs()) {
		if !a.directed {
			a.twoWay = slices.Repeat([]bool{true}, len(a.from))
		}
		g.Arcs, err = network.FromArcColumns(a.labels.count, network.ArcColumns{
			From: a.from, To: a.to, Cost: a.weight, Lower: a.lower, Capacity: a.capacity, TwoWay: a.twoWay,
		})
	}
	a.tell(g)
	return g, err
}

func (a *arcList) obeyFlags() {
	if a.lower != nil {
		a.lower = padded(a.lower, len(a.from), 0)
	}
	if a.capacity != nil {
		a.capacity = padded(a.capacity, len(a.from), math.Inf(1))
	}
	switch {
	case a.options.Undirected:
		if a.directed && a.capacity != nil {
			a.in.Notef("with --undirected, each arc may carry its capacity either way")
		}
		a.directed, a.unmarked, a.twoWay, a.zones = false, false, nil, 0
	case a.options.Directed && !a.directed && (a.mirrored || a.twoWay != nil):
		a.in.Notef("the file says that every row runs both ways, so --directed changes none")
	case a.options.Directed:
		a.directed, a.unmarked = true, false
	}
	if !a.directed {
		a.twoWay = nil
	}
}

// inferDirection takes a table for one of arcs if most rows have an opposite row, and that makes a difference.
func (a *arcList) inferDirection(edges *merged) {
	const wayOut = "; if they are edges, use --undirected"
	switch most := 2*edges.opposed > len(a.from); {
	case most && edges.differing > 0:
		a.directed = true
		a.in.Notef("most rows have an opposite row, and some differ from it, so the rows are taken as arcs" + wayOut)
	case most && (a.capacity != nil || a.signed != nil):
		a.directed = true
		a.in.Notef("most rows have an opposite row, so the rows are taken as arcs, each with its own limits" + wayOut)
	case most && edges.lopsided == nil: // arcs or edges, it is one graph
	case most && edges.pairs >= minOpposedPairs:
		a.directed = true
		a.in.Notef("most rows have an opposite row, so the rows are taken as arcs, and those without one as one-way" +
			wayOut)
	case edges.pairs > 0:
		a.in.Notef("%d of %d rows have an opposite row, and are taken as parallel edges; "+
			"if the rows are arcs, use --directed", edges.opposed, len(a.from))
	case a.capacity != nil:
		a.in.Notef("nothing gives a direction, so each row may carry its capacity either way; " +
			"if the rows are arcs, use --directed")
	}
}

// checkSigns reports whether there is a negative weight or a lower limit, and refuses one on an edge.
func (a *arcList) checkSigns() (signed bool, err error) {
	for arc, weight := range a.weight {
		if weight >= 0 && (a.lower == nil || a.lower[arc] == 0) {
			continue
		}
		if signed = true; !a.isTwoWay(arc) {
			continue
		}
		if err = fmt.Errorf("the weight %g is negative, which only an arc's may be", weight); weight >= 0 {
			err = fmt.Errorf("the lower limit %g needs a direction, and this row runs both ways", a.lower[arc])
		}
		if a.unmarked {
			err = fmt.Errorf("%w; if the rows are arcs, use --directed", err)
		}
		if at := slices.IndexFunc(a.signed, func(s rowLine) bool { return s.row == a.rowOf(arc) }); at >= 0 {
			return true, format.AtLine(int(a.signed[at].line), err)
		}
		return true, fmt.Errorf("between %s and %s: %w", a.quoted(a.from[arc]), a.quoted(a.to[arc]), err)
	}
	return signed, nil
}

func (a *arcList) quoted(node int32) string { return format.Quote(a.labels.Label(int(node))) }

func (a *arcList) lopsidedError(p pair) error {
	from, to := a.quoted(p.low), a.quoted(p.high)
	if p.down < p.up {
		from, to = to, from
	}
	back := "there is no arc back"
	if dearer := max(p.up, p.down); format.IsFinite(dearer) {
		back = fmt.Sprintf("the arc back has weight %g", dearer)
	}
	return fmt.Errorf("this format lists each edge from both ends, but %s → %s has weight %g and %s; "+
		"use --directed to take them as arcs, or --undirected for the cheaper one both ways",
		from, to, min(p.up, p.down), back)
}

// tightest returns the least capacity, but for those of loops.
func (a *arcList) tightest() float64 {
	least := math.Inf(1)
	for arc, capacity := range a.capacity {
		if capacity < least && a.from[arc] != a.to[arc] {
			least = capacity
		}
	}
	return least
}

// tell completes the summary.
func (a *arcList) tell(g *Graph) {
	s := a.summary
	if s.Kind, s.Directed = "graph", &g.Directed; s.Rows == 0 {
		s.Rows = len(a.from)
	}
	for _, detail := range []struct {
		holds bool
		text  string
	}{
		{true, format.Counted(a.labels.count, "node")},
		{g.Directed && g.Network != nil, "the same weights both ways"},
		{a.capacity != nil, "with capacities"},
		{a.lower != nil, "with lower limits"},
		{a.zones > 0, format.Counted(a.zones, "zone") + " that no route passes through"},
		{a.demand != nil, "with its own demand"},
	} {
		if detail.holds {
			s.Details = append(s.Details, detail.text)
		}
	}
	if a.in.Preview > 0 {
		s.Preview = [][]string{{"row", "from", "", "to", "weight", "lower", "capacity"}}
		lower, capacity := padded(a.lower, len(a.from), 0), padded(a.capacity, len(a.from), math.Inf(1))
		for arc := range min(a.in.Preview, len(a.from)) {
			arrow := "->"
			if a.isTwoWay(arc) {
				arrow = "<->"
			}
			s.Preview = append(s.Preview, []string{
				strconv.Itoa(g.Row(arc)), a.labels.Label(int(a.from[arc])), arrow, a.labels.Label(int(a.to[arc])),
				format.Number(a.weight[arc]), format.Number(lower[arc]), format.Number(capacity[arc]),
			})
		}
	}
	a.in.Tell(s)
}
