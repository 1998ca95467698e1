package graphs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/tables"
	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
	"github.com/tsgpu/tsgpu/network"
)

// ErrMismatch marks a well-formed flow or potential file that does not fit the problem.
var ErrMismatch = errors.New("the file does not fit the problem")

func mismatch(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrMismatch, fmt.Sprintf(format, args...))
}

// ReadFlow reads what WriteFlow or WriteFlowNPY wrote into a value for each edge.
// A row on a pair of nodes that no edge joins is an ErrMismatch.
func ReadFlow(ctx context.Context, in format.Input, g *network.Graph, labels *Labels) ([]float64, error) {
	return format.Read(ctx, in, nil, func(s *format.Source) ([]float64, error) {
		if format.BinaryFormat(s.Magic()) == "npy" {
			return readFlowArray(s, g)
		}
		flow, edgeBetween := make([]float64, g.Edges()), edgeFinder(g)
		from, _, _ := g.Columns()
		return flow, eachResultRow(s, labels, 2, func(nodes []int, values []float64) error {
			amount := values[0]
			edge, found := edgeBetween(int32(nodes[0]), int32(nodes[1]))
			if !found {
				return mismatch("no edge joins %s and %s", format.Quote(labels.Label(nodes[0])),
					format.Quote(labels.Label(nodes[1])))
			}
			if int(from[edge]) != nodes[0] {
				amount = -amount
			}
			flow[edge] += amount
			return nil
		}, flowHeader)
	})
}

// edgeFinder returns a search for the cheapest edge between two nodes.
func edgeFinder(g *network.Graph) func(u, v int32) (edge int32, found bool) {
	list := adjacency.Of(g)
	_, _, weight := g.Columns()
	for v := range int32(g.Nodes()) {
		slices.SortFunc(list.At(v), func(a, b adjacency.Arc) int {
			if a.Node != b.Node {
				return cmp.Compare(a.Node, b.Node)
			}
			return cmp.Compare(weight[a.Edge], weight[b.Edge])
		})
	}
	return func(u, v int32) (int32, bool) {
		arcs := list.At(u)
		at, found := slices.BinarySearchFunc(arcs, v, func(arc adjacency.Arc, v int32) int {
			return cmp.Compare(arc.Node, v)
		})
		if !found {
			return 0, false
		}
		return arcs[at].Edge, true
	}
}

func readFlowArray(s *format.Source, g *network.Graph) ([]float64, error) {
	lattice, ok := g.Lattice()
	if !ok {
		return nil, mismatch("only a flow between images can be a .npy array")
	}
	values, err := readResultArray(s, flowShape(lattice))
	if err != nil {
		return nil, err
	}
	flow := make([]float64, g.Edges())
	eachLatticeEdge(lattice, func(edge, place int) { flow[edge], values[place] = values[place], 0 })
	if stray := slices.IndexFunc(values, func(value float64) bool { return value != 0 }); stray >= 0 {
		return nil, mismatch("flow leaves the image at %s", format.Position(lattice.Shape, stray%g.Nodes()))
	}
	return flow, nil
}

// ReadPotentials reads what WritePotentials or WriteNPY wrote into a value for each node.
// A node without a row, or with two, is an ErrMismatch.
func ReadPotentials(ctx context.Context, in format.Input, g *network.Graph, labels *Labels) ([]float64, error) {
	lattice, _ := g.Lattice()
	return ReadShapedPotentials(ctx, in, lattice.Shape, labels)
}

// ReadShapedPotentials is ReadPotentials for nodes whose array has a shape, or one axis if that is nil.
func ReadShapedPotentials(ctx context.Context, in format.Input, shape []int, labels *Labels) ([]float64, error) {
	if shape == nil {
		shape = []int{labels.Len()}
	}
	return format.Read(ctx, in, nil, func(s *format.Source) ([]float64, error) {
		if format.BinaryFormat(s.Magic()) == "npy" {
			return readResultArray(s, shape)
		}
		potential := slices.Repeat([]float64{math.NaN()}, labels.Len())
		err := eachResultRow(s, labels, 1, func(nodes []int, values []float64) error {
			if !math.IsNaN(potential[nodes[0]]) {
				return mismatch("node %s has a potential already", format.Quote(labels.Label(nodes[0])))
			}
			potential[nodes[0]] = values[0]
			return nil
		}, potentialHeader)
		if missing := slices.IndexFunc(potential, math.IsNaN); err == nil && missing >= 0 {
			err = mismatch("node %s has no potential", format.Quote(labels.Label(missing)))
		}
		return potential, err
	})
}

func readResultArray(s *format.Source, shape []int) ([]float64, error) {
	_, values, err := format.ReadArray(s, func(found []int) (int, error) {
		if !slices.Equal(found, shape) {
			return 0, mismatch("the array has the shape %v, not %v", found, shape)
		}
		count := 1
		for _, extent := range shape {
			count *= extent
		}
		return count, nil
	})
	if at := slices.IndexFunc(values, func(value float64) bool { return !format.IsFinite(value) }); at >= 0 {
		return nil, mismatch("the array holds %g", values[at])
	}
	return values, err
}

// eachResultRow visits rows of so many nodes and then numbers, with the columns of one of some headers.
func eachResultRow(s *format.Source, labels *Labels, count int, visit func(nodes []int, values []float64) error,
	headers ...string) error {
	_, err := format.ReadText(s, func(l *format.Lines) (any, error) {
		t := resultTable(l, headers, labels)
		given := strings.ToLower(strings.Join(t.Header, ","))
		at := slices.IndexFunc(headers, func(header string) bool {
			return header == given || t.Header == nil && strings.Count(header, ",")+1 == t.Width
		})
		if at < 0 && t.Header != nil {
			return nil, fmt.Errorf("the header is %s, not %q", format.Quote(strings.Join(t.Header, ",")), headers[0])
		}
		header := headers[max(at, 0)]
		nodes, values := make([]int, count), make([]float64, strings.Count(header, ",")+1-count)
		t.SettleDecimal(func(column int) bool { return column >= count })
		return nil, t.Each(func(cells []string) (err error) {
			if len(cells) != len(nodes)+len(values) {
				return fmt.Errorf("expected %s but found %d cells", header, len(cells))
			}
			for i := range nodes {
				if nodes[i], err = labels.find(tables.Unguard(cells[i])); err != nil {
					return mismatch("%v", err)
				}
			}
			for i := range values {
				if values[i], err = t.Parse(cells[count+i]); err != nil {
					return err
				} else if !format.IsFinite(values[i]) {
					return mismatch("the value is %g", values[i])
				}
			}
			return visit(nodes, values)
		})
	})
	return err
}

// resultTable guesses nothing about a file that starts as tsgpu wrote it. Others may have passed through a spreadsheet.
func resultTable(l *format.Lines, headers []string, labels *Labels) *tables.Table {
	if first, _ := l.Head().Next(); slices.Contains(headers, first) {
		t := tables.New(l, ',', labels.has)
		t.SkipTo(1)
		t.Header = strings.Split(first, ",")
		return t
	}
	t := tables.New(l, tables.DetectDelimiter(l.Head()), labels.has)
	t.In.Header = ""
	t.FindData(tables.Layout{
		IsHeader: func(cells []string) bool { return slices.Contains(headers, strings.ToLower(strings.Join(cells, ","))) },
		IsData:   func(row int) bool { return slices.ContainsFunc(t.Sample[row].Cells, format.StandsForNumber) },
		Numbers:  func(tables.Evidence) tables.Evidence { return tables.None },
	})
	return t
}
