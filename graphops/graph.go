package graphops

import (
	"cmp"

	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/network"
)

type graphHandle = ir.Handle[ir.Incidence]

// Graph is a graph as two matrices: the incidence B, with B[from,e] = +1 and B[to,e] = −1,
// and the diagonal W of the weights.
type Graph struct{ graphHandle }

// NewGraph returns g's matrices. Nodes and edges keep their numbers.
func NewGraph(g *network.Graph) Graph {
	if g == nil {
		return Graph{}
	}
	from, to, weight := g.Columns()
	narrowed := make([]float32, len(weight))
	for e, w := range weight {
		narrowed[e] = float32(w)
	}
	incidence := ir.NewIncidence(g.Nodes(), from, to)
	incidence.Weight = incidence.Edges.Fixed("weight", narrowed)
	return ir.As[Graph](incidence)
}

// Nodes returns the space of the nodes.
func (g Graph) Nodes() Space { return ir.As[Space](incidenceOf(g).Nodes) }

// Edges returns the space of the edges.
func (g Graph) Edges() Space { return ir.As[Space](incidenceOf(g).Edges) }

// Gradient returns Bᵀφ, the fall of the potential along each edge.
func (p *Program) Gradient(g Graph, potential Expr) Expr {
	return p.product("Gradient", incidenceOf(g).BTranspose, potential)
}

// Divergence returns Bf, the net flow out of each node.
func (p *Program) Divergence(g Graph, flow Expr) Expr {
	return p.product("Divergence", incidenceOf(g).B, flow)
}

// Weight returns the diagonal of W.
func (p *Program) Weight(g Graph) Expr { return p.load("Weight", incidenceOf(g).Weight) }

// PerWeight returns W⁻¹x, for x on the edges.
func (p *Program) PerWeight(g Graph, x Expr) Expr {
	if !p.expect("PerWeight", x, incidenceOf(g).Edges) {
		return Expr{}
	}
	return p.Div(x, p.Weight(g))
}

// incidenceOf gives a zero Graph no matrices, which the operations then refuse.
func incidenceOf(g Graph) *ir.Incidence { return cmp.Or(ir.Of(g), &ir.Incidence{}) }
