package points

import (
	"cmp"
	"slices"
)

// lopsided is the ratio of sizes beyond which a split at the mean gives way to one at the median,
// which keeps a tree's depth logarithmic.
const lopsided = 16

// Splitter sorts a copy of a set into the order of a k-d tree, one split at a time.
type Splitter struct {
	Set
	// Index is each point's place in the original set.
	Index []int32
}

// NewSplitter copies s.
func NewSplitter(s Set) Splitter {
	index := make([]int32, s.Len())
	for i := range index {
		index[i] = int32(i)
	}
	return Splitter{Set{s.Metric, s.Dim, slices.Clone(s.Coordinates)}, index}
}

// Split parts at least two points, from begin up to end, across the axis on which they vary most.
// It returns where the second part begins, and their mean squared distance from their mean.
// Goroutines may split ranges that do not overlap.
func (s Splitter) Split(begin, end int) (middle int, variance float64) {
	var axis int
	var mean, widest float64
	x, dim, count := s.Coordinates[begin*s.Dim:end*s.Dim], s.Dim, float64(end-begin)
	for a := range dim {
		var sum, squares float64
		for i := a + dim; i < len(x); i += dim {
			offset := x[i] - x[a]
			sum, squares = sum+offset, squares+offset*offset
		}
		spread := max(0, squares/count-(sum/count)*(sum/count))
		if variance += spread; spread > widest {
			axis, mean, widest = a, x[a]+sum/count, spread
		}
	}
	middle = s.partition(begin, end, axis, mean)
	if min(middle-begin, end-middle)*lopsided < end-begin {
		s.sort(begin, end, axis)
		middle = (begin + end) / 2
	}
	return middle, variance
}

func (s Splitter) partition(low, high, axis int, pivot float64) int {
	x, dim := s.Coordinates, s.Dim
	for high--; ; low, high = low+1, high-1 {
		for low <= high && x[low*dim+axis] < pivot {
			low++
		}
		for low <= high && x[high*dim+axis] >= pivot {
			high--
		}
		if low > high {
			return low
		}
		s.Index[low], s.Index[high] = s.Index[high], s.Index[low]
		for a := range dim {
			x[low*dim+a], x[high*dim+a] = x[high*dim+a], x[low*dim+a]
		}
	}
}

func (s Splitter) sort(begin, end, axis int) {
	order := make([]int32, end-begin)
	for i := range order {
		order[i] = int32(begin + i)
	}
	slices.SortFunc(order, func(i, j int32) int { return cmp.Compare(s.At(int(i))[axis], s.At(int(j))[axis]) })
	copy(s.Coordinates[begin*s.Dim:], s.Select(order).Coordinates)
	for i, from := range order {
		order[i] = s.Index[from]
	}
	copy(s.Index[begin:], order)
}
