package linear

import "github.com/tsgpu/tsgpu/internal/base/sparse"

// Sparse is a linear map, held by its transpose: row j lists what the j-th unit vector goes to.
type Sparse struct {
	sparse.CSR[float64]
	Images int // the length of a product
}

// Identity returns the n×n identity.
func Identity(n int) *Sparse {
	s := &Sparse{Images: n}
	for i := range int32(n) {
		s.Add(i, 1)
		s.EndRow()
	}
	return s
}

// Times returns Sx.
func (s *Sparse) Times(x []float64) []float64 {
	product := make([]float64, s.Images)
	for j, value := range x {
		for k := s.Start[j]; k < s.Start[j+1]; k++ {
			product[s.Column[k]] += s.Value[k] * value
		}
	}
	return product
}

// TransposeTimes returns Sᵀy.
func (s *Sparse) TransposeTimes(y []float64) []float64 {
	product := make([]float64, s.Len())
	for j := range product {
		for k := s.Start[j]; k < s.Start[j+1]; k++ {
			product[j] += s.Value[k] * y[s.Column[k]]
		}
	}
	return product
}
