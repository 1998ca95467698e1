package verify

import (
	"math"
	"testing"

	"github.com/tsgpu/tsgpu/network"
)

func TestStretch(t *testing.T) {
	step := func(y, x int, weight float64) network.Step { return network.Step{Offset: []int{y, x}, Weight: weight} }
	across, down := step(0, 1, 1), step(1, 0, 1)
	for name, c := range map[string]struct {
		steps   []network.Step
		p, want float64 // 0 for a refusal
	}{
		"axes in l1":       {[]network.Step{across, down}, 1, 1},
		"axes in l2":       {[]network.Step{across, down}, 2, math.Sqrt2},
		"axes in linf":     {[]network.Step{across, down}, math.Inf(1), 2},
		"eight neighbours": {[]network.Step{across, down, step(1, 1, math.Sqrt2), step(1, -1, math.Sqrt2)}, 2, 1.082392},
		"one diagonal":     {[]network.Step{across, down, step(1, 1, math.Sqrt2)}, 2, 0},
		"short diagonals":  {[]network.Step{across, down, step(1, 1, 1.4), step(1, -1, 1.4)}, 2, 0},
	} {
		got, err := Stretch(t.Context(), network.Lattice{Shape: []int{40, 40}, Steps: c.steps}, []float64{1, 1}, c.p)
		if math.Abs(got-c.want) > 1e-6 || (err != nil) != (c.want == 0) {
			t.Errorf("%s: got %v, %v; want %v", name, got, err, c.want)
		}
	}
}
