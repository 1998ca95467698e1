package linear

// Sparse is a matrix stored and built column by column.
type Sparse struct {
	Rows int
	// Column j has the entries Start[j] to Start[j+1].
	Start, Row []int32
	Value      []float64
}

// NewSparse returns a matrix with no columns yet.
func NewSparse(rows int) *Sparse { return &Sparse{Rows: rows, Start: []int32{0}} }

// Identity returns the n×n identity.
func Identity(n int) *Sparse {
	s := NewSparse(n)
	for i := range int32(n) {
		s.Add(i, 1)
		s.EndColumn()
	}
	return s
}

// Add puts an entry in the column being built.
func (s *Sparse) Add(row int32, value float64) {
	s.Row, s.Value = append(s.Row, row), append(s.Value, value)
}

// EndColumn ends the column being built.
func (s *Sparse) EndColumn() { s.Start = append(s.Start, int32(len(s.Row))) }

// Columns returns the number of finished columns.
func (s *Sparse) Columns() int { return len(s.Start) - 1 }

// Times returns Sx.
func (s *Sparse) Times(x []float64) []float64 {
	product := make([]float64, s.Rows)
	for j, value := range x {
		for k := s.Start[j]; k < s.Start[j+1]; k++ {
			product[s.Row[k]] += s.Value[k] * value
		}
	}
	return product
}

// TransposeTimes returns Sᵀy.
func (s *Sparse) TransposeTimes(y []float64) []float64 {
	product := make([]float64, s.Columns())
	for j := range product {
		for k := s.Start[j]; k < s.Start[j+1]; k++ {
			product[j] += s.Value[k] * y[s.Row[k]]
		}
	}
	return product
}
