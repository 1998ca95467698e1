package graphs

import (
	"fmt"
	"slices"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/graph/adjacency"
)

// settleMatrix applies to a list of a matrix's entries what sets it apart from a list of edges: the diagonal
// holds no edges, and repeated entries add up, unless the matrix is only a pattern.
func (a *arcList) settleMatrix(pattern bool) error {
	kept := make([]bool, len(a.from))
	first := slices.Repeat([]adjacency.Arc{{Node: -1}}, a.labels.count) // of a column: a row, and its entry there
	leaving := adjacency.Leaving(a.labels.count, a.from, a.to)
	var diagonal, repeated, above, below int
	for row := range int32(a.labels.count) {
		for _, entry := range leaving.At(row) {
			switch earlier := first[entry.Node]; {
			case entry.Node == row:
				diagonal++
			case earlier.Node == row && pattern:
			case earlier.Node == row:
				repeated++
				if a.weight[earlier.Edge] += a.weight[entry.Edge]; !format.IsFinite(a.weight[earlier.Edge]) {
					return fmt.Errorf("the entries of row %s and column %s add up to more than a 64-bit float holds",
						a.quoted(row), a.quoted(entry.Node))
				}
			case entry.Node > row:
				above++
				kept[entry.Edge], first[entry.Node] = true, adjacency.Arc{Node: row, Edge: entry.Edge}
			default:
				below++
				kept[entry.Edge], first[entry.Node] = true, adjacency.Arc{Node: row, Edge: entry.Edge}
			}
		}
	}
	a.summary.Rows = len(a.from)
	if above+below < len(a.from) {
		a.keep(kept)
	}
	if diagonal > 0 {
		a.summary.LeftOut = append(a.summary.LeftOut, fmt.Sprintf("the diagonal (%d of the entries)", diagonal))
	}
	if repeated > 0 {
		a.in.Notef("repeated entries are added up (%d of them), as SciPy and MATLAB do", repeated)
	}
	if a.directed && min(above, below) == 0 && above+below > 1 && !a.options.Directed && !a.options.Undirected {
		a.in.Notef("only one triangle is filled, so every arc is one-way; if it stands for both, use --undirected")
	}
	return nil
}

// keep drops the other arcs of a list without limits, and remembers the rows of these.
func (a *arcList) keep(kept []bool) {
	count := 0
	a.row = make([]int32, 0, len(kept))
	for arc, is := range kept {
		if is {
			a.from[count], a.to[count], a.weight[count] = a.from[arc], a.to[arc], a.weight[arc]
			a.row = append(a.row, int32(arc))
			count++
		}
	}
	a.from, a.to, a.weight = a.from[:count], a.to[:count], a.weight[:count]
}
