package cuda

import (
	"slices"
	"testing"
)

func TestCheapestWidth(t *testing.T) {
	for name, c := range map[string]struct {
		lengths []int
		want    int
	}{
		"even rows stay in the slice":       {slices.Repeat([]int{100}, 32), 100},
		"a little padding beats a long row": {append(slices.Repeat([]int{3}, 31), 7), 7},
		"a hub goes to the whole warp":      {append(slices.Repeat([]int{3}, 31), 5000), 3},
		"so does a lone row":                {[]int{64}, 0},
		"empty rows":                        {[]int{0, 0}, 0},
	} {
		if got := cheapestWidth(c.lengths); got != c.want {
			t.Errorf("%s: width %d, want %d", name, got, c.want)
		}
	}
}
