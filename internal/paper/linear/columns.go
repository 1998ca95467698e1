package linear

import (
	"context"
	"fmt"
	"math"

	"github.com/tsgpu/tsgpu/network"
)

// spent is the ℓ1 norm below which what is left of a unit demand across an edge is
// rounding. Carried on to levels of far greater cost, it would swamp the column.
const spent = 1e-14

// Folded returns PBW⁻¹. No entry is above α, whatever the range of the weights.
func (p *Operator) Folded(ctx context.Context) (*Sparse, error) {
	folded := &Sparse{Images: p.Rows()}
	if err := p.edgeColumns(ctx, folded.Add, folded.EndRow); err != nil {
		return nil, err
	}
	if len(folded.Column) > math.MaxInt32 {
		return nil, fmt.Errorf("%w: the approximator has %d entries", network.ErrInvalid, len(folded.Column))
	}
	return folded, nil
}

// edgeColumns lists PBW⁻¹ column by column, by sending each edge's unit demand up the levels.
func (p *Operator) edgeColumns(ctx context.Context, add func(row int32, value float64), end func()) error {
	size := p.graph.Nodes()
	for _, level := range p.Levels {
		size = max(size, len(level.Cost))
	}
	here, next := newScatter(size), newScatter(size)
	from, to, weight := p.graph.Columns()
	for e, w := range weight {
		if e%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		here.add(from[e], 1)
		here.add(to[e], -1)
		first := int32(0)
		for _, level := range p.Levels {
			here.drainThrough(level.Spread, next)
			here, next = next, here
			if p.Routed && here.norm() < spent {
				break
			}
			for _, i := range here.touched {
				if entry := level.Cost[i] * here.value[i]; entry != 0 {
					add(first+i, entry/w)
				}
			}
			first += int32(len(level.Cost))
		}
		here.clear()
		end()
	}
	return nil
}

// scatter is a sparse vector held densely.
type scatter struct {
	value   []float64
	listed  []bool
	touched []int32
}

func newScatter(size int) *scatter {
	return &scatter{value: make([]float64, size), listed: make([]bool, size)}
}

func (s *scatter) add(i int32, x float64) {
	if !s.listed[i] {
		s.listed[i], s.touched = true, append(s.touched, i)
	}
	s.value[i] += x
}

func (s *scatter) norm() (sum float64) {
	for _, i := range s.touched {
		sum += math.Abs(s.value[i])
	}
	return sum
}

// drainThrough adds m·s to sum, and leaves s zero.
func (s *scatter) drainThrough(m *Sparse, sum *scatter) {
	for _, j := range s.touched {
		if x := s.value[j]; x != 0 {
			for k := m.Start[j]; k < m.Start[j+1]; k++ {
				sum.add(m.Column[k], m.Value[k]*x)
			}
		}
	}
	s.clear()
}

func (s *scatter) clear() {
	for _, i := range s.touched {
		s.value[i], s.listed[i] = 0, false
	}
	s.touched = s.touched[:0]
}
