// Package graphs reads graphs and what is said of their nodes, and reads and writes their certificates.
package graphs

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/tables"
	"github.com/tsgpu/tsgpu/network"
)

// GraphFormats are the values of Input.Format for ReadGraph. SNAP, KONECT, CSV and TSV are "edges".
var GraphFormats = []string{"dimacs", "metis", "mtx", "edges"}

// GraphOptions says how to take a graph file.
type GraphOptions struct {
	// Undirected takes the cheaper of two opposite arcs both ways (--undirected).
	Undirected bool
	// IgnoreCapacities drops capacities that could bind (--ignore-capacities).
	IgnoreCapacities bool
	// Weight picks an edge list's weight column by name or by number from 1.
	// In any format, "none" makes every weight 1 (--weight).
	Weight string
}

const noWeights = "none"

// Graph is a graph file's content, without loops and with parallel edges merged.
type Graph struct {
	Network *network.Graph
	Labels  *Labels
	// Demand is the file's own demand (DIMACS .min), or nil.
	Demand []float64

	file     string
	tightest capacity
}

// capacity is the least that any edge may carry, and the line that says so.
type capacity struct {
	amount float64
	line   int // 0 if nothing is limited
}

func (c *capacity) limit(amount float64, line int) {
	if c.line == 0 || amount < c.amount {
		*c = capacity{amount, line}
	}
}

// CheckCapacities refuses a demand under which the file's capacities could bind.
// ReadGraph has checked the file's own; call it for any other.
func (g *Graph) CheckCapacities(demand []float64) error {
	if g.tightest.line == 0 {
		return nil
	}
	var supply compensated.Sum
	for _, value := range demand {
		supply.Add(math.Max(value, 0))
	}
	if g.tightest.amount >= supply.Value() {
		return nil
	}
	return &format.Error{File: g.file, Line: g.tightest.line, Err: fmt.Errorf(
		"the capacity %g is below the total supply %g, so capacities could bind, and tsgpu has none; "+
			"use --ignore-capacities to solve without them",
		g.tightest.amount, supply.Value())}
}

// ReadGraph reads a graph in any of GraphFormats.
func ReadGraph(ctx context.Context, in format.Input, options GraphOptions) (*Graph, error) {
	return format.Read(ctx, in, GraphFormats, func(s *format.Source) (*Graph, error) {
		if kind := format.BinaryFormat(s.Magic()); kind != "" {
			return nil, fmt.Errorf("this is an image or an array (%s), not a graph", kind)
		}
		list, err := format.ReadText(s, func(l *format.Lines) (*arcList, error) { return readArcs(l, options) })
		if err != nil {
			return nil, err
		}
		g := &Graph{Labels: list.labels, Demand: list.demand, file: in.Name()}
		if !options.IgnoreCapacities {
			g.tightest = list.tightest
		}
		if err := g.CheckCapacities(g.Demand); err != nil {
			return nil, err
		}
		g.Network, err = list.merge(ctx, options.Undirected)
		return g, err
	})
}

func readArcs(l *format.Lines, options GraphOptions) (*arcList, error) {
	kind := l.Source.In.Format
	if kind == "" {
		kind = graphFormat(l)
	}
	if kind == "edges" {
		return readEdgeList(l, options.Weight)
	}
	if options.Weight != "" && options.Weight != noWeights {
		return nil, errors.New("--weight names a column, and only an edge list has columns")
	}
	list := &arcList{unweighted: options.Weight == noWeights}
	switch kind {
	case "dimacs":
		return list, readDIMACS(l, list)
	case "mtx":
		return list, readMatrixMarket(l, list)
	}
	return list, explainMETIS(l, readMETIS(l, list))
}

// graphFormat tells a graph's format by its first lines.
func graphFormat(l *format.Lines) string {
	switch {
	case tables.IsMatrixMarket(l.Head()):
		return "mtx"
	case isDIMACS(l.Head()):
		return "dimacs"
	case isMETIS(l):
		return "metis"
	}
	return "edges"
}
