// Package compensated adds float64 values without losing the small ones.
package compensated

import "math"

// Sum is a running total carried in two float64s, as accurate as if it were
// computed in twice the precision (Ogita, Rump and Oishi's Sum2 and Dot2).
// The zero value is 0.
type Sum struct{ high, low float64 }

// Add adds x.
func (s *Sum) Add(x float64) {
	total, lost := TwoSum(s.high, x)
	s.high, s.low = total, s.low+lost
}

// AddProduct adds x·y, the product's rounding error included.
func (s *Sum) AddProduct(x, y float64) {
	product := float64(x * y) // the conversion forbids fusing it into the addition
	total, lost := TwoSum(s.high, product)
	s.high, s.low = total, s.low+(lost+math.FMA(x, y, -product))
}

// AddSum adds another total.
func (s *Sum) AddSum(other Sum) {
	s.Add(other.high)
	s.low += other.low
}

// SubSum subtracts another total.
func (s *Sum) SubSum(other Sum) { s.AddSum(Sum{-other.high, -other.low}) }

// Value returns the total, rounded once.
func (s Sum) Value() float64 {
	if math.IsInf(s.high, 0) {
		return s.high
	}
	return s.high + s.low
}

// TwoSum returns a + b rounded, and exactly what the rounding lost.
func TwoSum(a, b float64) (sum, lost float64) {
	sum = a + b
	part := sum - a
	return sum, (a - (sum - part)) + (b - part)
}

// SumDown returns a + b, rounded towards −Inf.
func SumDown(a, b float64) float64 {
	sum, lost := TwoSum(a, b)
	if lost < 0 {
		return math.Nextafter(sum, math.Inf(-1))
	}
	return sum
}

// Negated returns minus the total.
func (s Sum) Negated() Sum { return Sum{-s.high, -s.low} }
