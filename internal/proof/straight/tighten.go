package straight

import (
	"context"
	"math"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
)

// tighten keeps the potentials of the sinks, raises the sources as far as those allow, and then
// lowers all else as far as the sources allow. If side is −1 the two swap roles. It leaves the
// answer in c.levels and returns its value, or 0 if ctx ends.
func (c *Certifier) tighten(ctx context.Context, potential []float64, side int64) float64 {
	m, width := c.chamfer, c.Shape[2]
	ceiling, zero, lift := int64(1<<levelBits), potential[c.root], 0.0
	if c.Penalty > 0 {
		// The point is for the useful penalty. The rest of it lifts all potentials alike.
		ceiling, zero = int64(c.Penalty/m.quantum), 0
		lift = float64(side) * math.Copysign(c.Penalty-c.UsefulPenalty(), c.net) / m.quantum
	}
	if c.net == 0 {
		lift = 0
	}
	sign, scale := float64(side), float64(side)/m.stretch/m.quantum
	for row := range m.rows() {
		into, demand := m.row(c.levels, row, 0), c.Demand[row*width:][:width]
		for x, p := range potential[row*width:][:width] {
			into[x] = ceiling
			if level := (p-zero)*scale + lift; sign*demand[x] < 0 && level < float64(ceiling) {
				into[x] = int64(max(level, -float64(ceiling)))
			}
		}
	}
	m.lower(ctx, c.levels)
	for row := range m.rows() {
		into := m.row(c.levels, row, 0)
		for x, d := range c.Demand[row*width:][:width] {
			if into[x] = -into[x]; sign*d <= 0 {
				into[x] = ceiling
			}
		}
	}
	if m.lower(ctx, c.levels); ctx.Err() != nil {
		return 0
	}
	var base int64 // with the root at 0, the rounding left in the demand's balance adds nothing
	if c.Penalty == 0 {
		base = m.row(c.levels, c.root/width, 0)[c.root%width]
	}
	var value compensated.Sum
	for row := range m.rows() {
		into := m.row(c.levels, row, 0)
		for x, d := range c.Demand[row*width:][:width] {
			into[x] = side * (base - into[x])
			value.AddProduct(d, float64(into[x])*m.quantum)
		}
	}
	return value.Value()
}
