package verify

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

const (
	// bucket is the most sinks in a box that is not divided.
	bucket = 48
	// boxedDim is the largest dimension in which boxes rule out enough sinks to pay.
	boxedDim = 10
	// sourceRun sources go to a thread at a time.
	sourceRun = 16
	// pairExcess is how far a pair may be exceeded, relative to the largest potential, and a little
	// more for each axis that its distance sums over. It is charged to the bound.
	pairExcess = 0x1p-44
	// planeError bounds the rounding of a box's bound, relative to its terms.
	planeError = 0x1p-49
)

// box is a node of a tree of sinks. Each of its sinks y has a potential of at least floor, and at
// least base + tilt·(y − centre), and lies within reach of the centre along each axis.
type box struct {
	centre, reach, tilt []float64
	floor, base         float64
	sinks               []int32
	halves              []box
	// rows, in a box that is not divided, lists each sink's potential and then its place.
	rows []float64
}

// excesses returns by how much each source's potential may exceed a sink's plus their distance, or
// a fault if that is more than rounding. The sum of a box's plane and of a plane under the distance
// rules out all of its sinks at once, unless they lie near a ray along which the potentials are tight.
func (s *space) excesses(ctx context.Context, sources, sinks []int32, level []float64) ([]float64, error) {
	excess, flaws := make([]float64, len(sources)), make([]error, (len(sources)+sourceRun-1)/sourceRun)
	largest := 0x1p-450 // smaller distances underflow
	for _, v := range slices.Concat(sources, sinks) {
		largest = max(largest, math.Abs(level[v]))
	}
	allowed := pairExcess*(1+float64(s.dim)/64)*largest + s.blur
	tree := box{sinks: sinks}
	s.divide(ctx, &tree, level)
	var next atomic.Int64
	var failed atomic.Bool
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(flaws)) {
		workers.Go(func() {
			p := probe{space: s, level: level, slope: make([]float64, s.dim), allowed: allowed}
			// Runs are taken in order and always finished, so the first flaw is always found.
			for !failed.Load() && ctx.Err() == nil {
				run := int(next.Add(1)) - 1
				if run >= len(flaws) {
					return
				}
				for i := run * sourceRun; i < min(len(sources), (run+1)*sourceRun) && flaws[run] == nil; i++ {
					p.source, p.excess = int(sources[i]), 0
					if flaws[run] = p.visit(&tree); flaws[run] != nil {
						failed.Store(true)
					}
					excess[i] = p.excess
				}
			}
		})
	}
	workers.Wait()
	return excess, cmp.Or(cmp.Or(flaws...), ctx.Err())
}

// divide fits a box to its sinks, and halves it across its longest side.
func (s *space) divide(ctx context.Context, b *box, level []float64) {
	defer s.listRows(b, level)
	if len(b.sinks) == 0 || s.dim > boxedDim || ctx.Err() != nil {
		return
	}
	numbers := make([]float64, 3*s.dim)
	b.centre, b.reach, b.tilt = numbers[:s.dim], numbers[s.dim:2*s.dim], numbers[2*s.dim:]
	longest := 0
	for axis := range s.dim {
		low, high := math.Inf(1), math.Inf(-1)
		for _, v := range b.sinks {
			low, high = min(low, s.x[int(v)*s.dim+axis]), max(high, s.x[int(v)*s.dim+axis])
		}
		b.centre[axis] = (low + high) / 2
		if b.reach[axis] = max(high-b.centre[axis], b.centre[axis]-low); b.reach[axis] > b.reach[longest] {
			longest = axis
		}
	}
	s.fit(b, level)
	if len(b.sinks) <= bucket {
		return
	}
	slices.SortFunc(b.sinks, func(u, v int32) int {
		return cmp.Compare(s.x[int(u)*s.dim+longest], s.x[int(v)*s.dim+longest])
	})
	b.halves = []box{{sinks: b.sinks[:len(b.sinks)/2]}, {sinks: b.sinks[len(b.sinks)/2:]}}
	s.divide(ctx, &b.halves[0], level)
	s.divide(ctx, &b.halves[1], level)
}

func (s *space) listRows(b *box, level []float64) {
	if b.halves == nil {
		b.rows = make([]float64, 0, len(b.sinks)*(1+s.dim))
		for _, v := range b.sinks {
			b.rows = append(append(b.rows, level[v]), s.at(int(v))...)
		}
	}
}

// fit tilts a box's plane by least squares. Any tilt would be sound, as the base is then found by
// trying every sink.
func (s *space) fit(b *box, level []float64) {
	var normal [boxedDim + 1][boxedDim + 2]float64 // the equations for a constant and the tilt
	var row [boxedDim + 2]float64
	size := s.dim + 1
	for _, v := range b.sinks {
		row[0], row[size] = 1, level[v]-level[b.sinks[0]]
		for axis, x := range s.at(int(v)) {
			row[axis+1] = x - b.centre[axis]
		}
		for i := range size {
			for j := range size + 1 {
				normal[i][j] += row[i] * row[j]
			}
		}
	}
	clear(row[:])
	for i := range size { // Gauss–Jordan elimination, which skips an axis that depends on the others
		if i > 0 && !(normal[i][i] > 1e-9*b.reach[i-1]*b.reach[i-1]) {
			continue
		}
		row[i] = 1
		for k := range size {
			for j, factor := 0, normal[k][i]/normal[i][i]; j <= size && k != i; j++ {
				normal[k][j] -= factor * normal[i][j]
			}
		}
	}
	for axis := range b.tilt {
		if tilt := normal[axis+1][size] / normal[axis+1][axis+1]; row[axis+1] == 1 && math.Abs(tilt) < 100 {
			b.tilt[axis] = tilt
		}
	}
	b.floor, b.base = math.Inf(1), math.Inf(1)
	for _, v := range b.sinks {
		rise := 0.0
		for axis, x := range s.at(int(v)) {
			rise += b.tilt[axis] * (x - b.centre[axis])
		}
		b.floor, b.base = min(b.floor, level[v]), min(b.base, level[v]-rise)
	}
}

// probe checks one source against the sinks.
type probe struct {
	*space
	level, slope    []float64
	source          int
	excess, allowed float64
}

func (p *probe) visit(b *box) error {
	own, place := p.level[p.source], p.at(p.source)
	if b.centre != nil {
		height := p.support(p.slope, place, b.centre)
		var flat, tilted float64
		for axis, reach := range b.reach {
			flat += math.Abs(p.slope[axis]) * reach
			tilted += math.Abs(p.slope[axis]+b.tilt[axis]) * reach
		}
		over := min(own-b.floor+flat, own-b.base+tilted) - height
		doubt := planeError * (math.Abs(own) + math.Abs(height) + flat)
		if over <= doubt { // a tie is charged to the bound
			p.excess = max(p.excess, over+doubt)
			return nil
		}
	}
	if b.halves != nil {
		if err := p.visit(&b.halves[0]); err != nil {
			return err
		}
		return p.visit(&b.halves[1])
	}
	for i := p.nextSteep(b.rows, 0); i < len(b.sinks); i = p.nextSteep(b.rows, i+1) {
		v := b.sinks[i]
		fall, limit := own-p.level[v], p.distance(place, p.at(int(v)))
		if fall-limit > p.allowed {
			return fault([]int{p.source, int(v)}, "the potentials differ by %v, but at most %v is allowed",
				fall*p.unit, limit*p.unit)
		}
		p.excess = max(p.excess, fall-limit)
	}
	return nil
}

// nextSteep returns the first row from i on whose pair may be exceeded.
func (p *probe) nextSteep(rows []float64, i int) int {
	own, place, width := p.level[p.source], p.at(p.source), 1+p.dim
	rows = rows[i*width:]
	switch { // no arc is shorter than its chord
	case p.dim == 2 && p.norm == euclidean:
		for ; len(rows) >= 3; rows, i = rows[3:], i+1 {
			if fall, x, y := own-rows[0], place[0]-rows[1], place[1]-rows[2]; fall*math.Abs(fall) >= x*x+y*y {
				break
			}
		}
	case p.dim == 3 && (p.norm == euclidean || p.norm == arc):
		for ; len(rows) >= 4; rows, i = rows[4:], i+1 {
			fall, x, y, z := own-rows[0], place[0]-rows[1], place[1]-rows[2], place[2]-rows[3]
			if fall*math.Abs(fall) >= x*x+y*y+z*z {
				break
			}
		}
	default:
		for ; len(rows) > 0; rows, i = rows[width:], i+1 {
			if fall := own - rows[0]; fall > 0 && fall > p.distance(place, rows[1:width]) {
				break
			}
		}
	}
	return i
}
