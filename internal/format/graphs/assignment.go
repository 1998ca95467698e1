package graphs

import (
	"context"
	"fmt"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/tables"
)

// DIMACSProblem returns the kind that a problem line near the top names, such as "asn", or "".
func DIMACSProblem(head *format.Lines) string {
	others := 0
	for fields, ok := format.NextWords(head, nil); ok &&
		others < tables.MaxTitleRows; fields, ok = format.NextWords(head, fields) {
		if fields[0] == "p" && problemStart.MatchString(strings.Join(fields, " ")) {
			return fields[1]
		} else if fields[0][0] != 'c' {
			others++
		}
	}
	return ""
}

// ReadAssignment reads DIMACS "p asn". The graph has Arcs, and a Demand of 1 at each listed node and −1 elsewhere.
func ReadAssignment(ctx context.Context, l *format.Lines) (*Graph, error) {
	if problem := DIMACSProblem(l.Head()); problem != "asn" {
		return nil, fmt.Errorf(`the DIMACS problem is %s, but an assignment has "p asn"; tsgpu solve reads the others`,
			format.Quote(problem))
	}
	list := &arcList{in: l.Source.In, options: GraphOptions{KeepArcs: true}, lines: l}
	list.in.Summary = nil
	if err := readDIMACS(l, list); err != nil {
		return nil, err
	}
	return list.graph(ctx)
}

// Namer numbers one column of names by the rules for a graph's nodes.
type Namer struct{ namer }

// Add takes the next cell.
func (n *Namer) Add(name string) error { return n.add(name) }

// Finish returns the distinct names, and the place among them of each that was added.
func (n *Namer) Finish() (names []string, places []int32) {
	labels := n.labels()
	names, places = make([]string, labels.Len()), make([]int32, len(n.ends))
	for node := range names {
		names[node] = labels.Label(node)
	}
	for at, node := range n.ends {
		places[at] = int32(node)
	}
	return names, places
}
