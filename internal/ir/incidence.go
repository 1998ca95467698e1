package ir

// Incidence is a graph's node-edge matrix B, with B[from,e] = +1 and B[to,e] = −1, its
// transpose, and the diagonal of W, which may be a scalar.
type Incidence struct {
	Nodes, Edges  *Space
	B, BTranspose *Matrix
	Weight        *Variable
}

// NewIncidence returns the incidence of the graph whose edge e joins from[e] and to[e], at weight 1.
func NewIncidence(nodes int, from, to []int32) *Incidence {
	g := &Incidence{
		Nodes: &Space{Name: "nodes", Size: nodes}, Edges: &Space{Name: "edges", Size: len(from)},
		Weight: Scalars.Fixed("weight", []float32{1}),
	}
	start, column := make([]int32, len(from)+1), make([]int32, 2*len(from))
	for e, u := range from {
		column[2*e], column[2*e+1] = u, to[e]|Negative
		start[e+1] = int32(2*e + 2)
	}
	g.BTranspose = &Matrix{Name: "Bᵀ", Rows: g.Edges, Cols: g.Nodes, Layout: Signed}
	g.BTranspose.Start, g.BTranspose.Column = start, column
	g.B = g.BTranspose.Transposed("B")
	return g
}
