package graphs

import (
	"context"
	"slices"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/tables"
)

// HoldsDemand reports whether a file starts as a demand does: with its header, or with two columns that an
// edge list would not have.
func HoldsDemand(s *format.Source) bool {
	if format.BinaryFormat(s.Magic()) != "" {
		return false
	}
	holds, _ := format.ReadText(s, func(l *format.Lines) (bool, error) {
		if graphFormat(l) != "edges" {
			return false, nil
		}
		t := tables.New(l, tables.DetectDelimiter(l.Head()), nil)
		t.FindData(nodeLayout(t, sampleLabels(t)))
		if fromNames.Find(t.Header) >= 0 && toNames.Find(t.Header) >= 0 {
			return false, nil
		}
		numeric := t.NumberColumns()
		signed := slices.ContainsFunc(tables.ColumnOf(t.Sample, 1), func(cell string) bool {
			value, _ := format.ParsePlain(cell)
			return value < 0
		})
		return slices.ContainsFunc(t.Header, slices.Concat(supplyNames, demandNames).Mentions) ||
			nodeNames.Find(t.Header) >= 0 && valueNames.Find(t.Header) >= 0 ||
			len(numeric) == 2 && numeric[1] && (!numeric[0] || signed), nil
	})
	return holds
}

// InspectDemand reads a demand without its graph, for the summary that it tells.
func InspectDemand(ctx context.Context, in format.Input, options GraphOptions) error {
	_, err := tables.Read(ctx, in, nil, func(t *tables.Table) ([]float64, error) {
		g := &Graph{Labels: sampleLabels(t), options: options}
		return g.readDemand(t, func(cell string) (int, error) {
			if node, found := g.Labels.Index(cell); found {
				return node, nil
			}
			return -1, nil
		})
	})
	return err
}

// sampleLabels takes for a node any cell of the sample that stands before a number.
func sampleLabels(t *tables.Table) *Labels {
	var n namer
	for _, row := range t.Sample {
		for column := 1; column < len(row.Cells); column++ {
			if name := row.Cells[column-1]; name != "" && format.IsNumber(row.Cells[column]) {
				_, _ = n.add(name), n.add(name) // a sample is within the limits
			}
		}
	}
	labels, _, _ := n.finish()
	return labels
}

// HoldsGraph reports whether a file starts as a graph does. A table of numbers alone counts if it has up to
// three columns.
func HoldsGraph(s *format.Source) bool {
	if s.Archive != nil || format.BinaryFormat(s.Magic()) != "" {
		return s.Archive != nil
	}
	holds, _ := format.ReadTextOrXML(s, func(l *format.Lines) (bool, error) {
		if graphFormat(l) != "edges" {
			return true, nil
		}
		t := tables.New(l, tables.DetectDelimiter(l.Head()), nil)
		t.FindData(edgeLayout(t))
		numeric := t.NumberColumns()
		texts := tables.Where(t.FilledColumns(), func(column int) bool { return column < len(numeric) && !numeric[column] })
		named := fromNames.Find(t.Header) >= 0 && toNames.Find(t.Header) >= 0
		return named || len(texts) >= 2 || t.Width >= 2 && len(t.FilledColumns()) <= 3 && len(texts) == 0, nil
	})
	return holds
}

// NamesEnds reports whether a table's header names the two ends of an edge, whatever else it names.
func NamesEnds(l *format.Lines) bool {
	t := tables.New(l.Head(), tables.DetectDelimiter(l.Head()), nil)
	t.FindData(edgeLayout(t))
	return fromNames.Find(t.Header) >= 0 && toNames.Find(t.Header) >= 0
}
