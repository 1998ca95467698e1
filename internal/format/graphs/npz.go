package graphs

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/network"
)

// readSparseMatrix reads what scipy.sparse.save_npz writes, as scipy.sparse.csgraph takes it: nodes count
// from 0, entry (i, j) is the weight of the arc i → j, and a stored 0 is an arc.
func readSparseMatrix(archive *format.Archive, list *arcList) error {
	if archive == nil {
		return errors.New("this is not a sparse matrix from scipy.sparse.save_npz")
	}
	z := &npz{Archive: archive}
	layout, shape, values := z.layout(), z.array("shape"), z.array("data")
	switch {
	case !slices.Contains([]string{"csr", "csc", "coo"}, layout):
		return fmt.Errorf("a matrix in the layout %s is not read; save its .tocsr()", format.Quote(layout))
	case z.err != nil:
		return z.err
	case len(shape) != 2 || shape[0] != shape[1] || !(shape[0] >= 0):
		return fmt.Errorf("the matrix has the shape %v, but a graph's is square", shape[:min(len(shape), 3)])
	}
	nodes := int64(min(shape[0], math.MaxInt64/2))
	if err := checkCounts(nodes, int64(len(values))); err != nil {
		return err
	}
	switch {
	case layout == "coo" && archive.Has("coords.npy"):
		places := z.indices("coords", nodes)
		list.from, list.to = places[:len(places)/2], places[len(places)/2:]
	case layout == "coo":
		list.from, list.to = z.indices("row", nodes), z.indices("col", nodes)
	case layout == "csr":
		list.from, list.to = z.expand(nodes, len(values)), z.indices("indices", nodes)
	default:
		list.to, list.from = z.expand(nodes, len(values)), z.indices("indices", nodes)
	}
	if z.err == nil && (len(list.from) != len(values) || len(list.to) != len(values)) {
		return fmt.Errorf("there are %d values for %d rows and %d columns", len(values), len(list.from), len(list.to))
	}
	unweighted := list.options.Weight == none
	for i := 0; i < len(values) && z.err == nil; i++ {
		if unweighted || list.from[i] == list.to[i] {
			values[i] = 1
		}
		if values[i], z.err = checkWeight(values[i], nil); z.err != nil {
			return fmt.Errorf("entry (%d, %d): %w", list.from[i], list.to[i], z.err)
		}
	}
	if z.err != nil {
		return z.err
	}
	list.labels, list.weight, list.directed = Numbered(0, int(nodes)), values, true
	list.summary = format.Summary{Format: "npz", Details: []string{"nodes from 0"}}
	return list.settleMatrix(unweighted)
}

// npz reads the arrays of an archive, and keeps the first error.
type npz struct {
	*format.Archive
	err error
}

// layout returns the text in format.npy, which follows the header's line.
func (z *npz) layout() string {
	const longest = 1 << 12
	member, _, err := z.Member("format.npy")
	if err != nil {
		return ""
	}
	content, _ := io.ReadAll(io.LimitReader(member, longest))
	return strings.ReplaceAll(string(content[strings.LastIndexByte(string(content), '\n')+1:]), "\x00", "")
}

func (z *npz) array(name string) (values []float64) {
	if z.err != nil {
		return nil
	}
	member, size, err := z.Member(name + ".npy")
	if err == nil {
		_, values, err = format.ReadArray(member, func(shape []int) (int, error) {
			count := 1
			for _, extent := range shape {
				if extent > 0 && count > min(size, 2*network.MaxEdges)/extent {
					return 0, fmt.Errorf("the shape %v is more than its %d bytes hold, or above the limit", shape, size)
				}
				count *= extent
			}
			return count, nil
		})
	}
	if err != nil {
		z.err = fmt.Errorf("%s.npy: %w", name, err)
	}
	return values
}

// indices reads an array of whole numbers below a limit.
func (z *npz) indices(name string, limit int64) []int32 {
	values := z.array(name)
	indices := make([]int32, len(values))
	for i, value := range values {
		if !(value >= 0 && value < float64(limit)) || value != math.Trunc(value) {
			z.err = fmt.Errorf("%s.npy: the index %g is not one of 0 to %d", name, value, limit-1)
			return nil
		}
		indices[i] = int32(value)
	}
	return indices
}

// expand returns each entry's row, or column, from where each starts.
func (z *npz) expand(nodes int64, entries int) []int32 {
	starts := z.indices("indptr", int64(entries)+1)
	if z.err == nil && (int64(len(starts)) != nodes+1 || starts[0] != 0 || !slices.IsSorted(starts)) {
		z.err = fmt.Errorf("indptr.npy does not rise from 0 in %d steps", nodes)
	}
	if z.err != nil {
		return nil
	}
	lines := make([]int32, 0, entries)
	for line, end := range starts[1:] {
		for len(lines) < int(end) {
			lines = append(lines, int32(line))
		}
	}
	return lines
}
