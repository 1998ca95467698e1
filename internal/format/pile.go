package format

import (
	"slices"
)

// Pile gathers an unknown number of values without the copies of a growing slice.
// Equal chunks in a row, such as the blank parts of an image, are stored once.
type Pile struct {
	full  [][]float64
	top   []float64
	Count int
}

// Add appends a value.
func (p *Pile) Add(value float64) {
	const smallest, largest = 1 << 8, 1 << 18
	if len(p.top) == cap(p.top) {
		if last := len(p.full) - 1; last >= 0 && slices.Equal(p.top, p.full[last]) {
			p.full, p.top = append(p.full, p.full[last]), p.top[:0]
		} else {
			p.full, p.top = append(p.full, p.top), make([]float64, 0, min(max(p.Count, smallest), largest))
		}
	}
	p.top = append(p.top, value)
	p.Count++
}

// Joined returns all values in one slice.
func (p *Pile) Joined() []float64 { return slices.Concat(append(p.full, p.top)...) }
