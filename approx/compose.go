package approx

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/tsgpu/tsgpu/internal/paper/linear"
	"github.com/tsgpu/tsgpu/network"
)

// sparsifier returns a graph H on the nodes of G, and a β with dist_G ≤ dist_H ≤ β·dist_G.
type sparsifier func(ctx context.Context, g *network.Graph, seed uint64) (h *network.Graph, stretch float64, err error)

// compose makes an α-approximator on H into an α·β-approximator on G.
func compose(sparsify sparsifier, inner Builder) Builder {
	return func(ctx context.Context, g *network.Graph, seed uint64) (Approximator, error) {
		if inner == nil {
			return nil, errors.New("a spanner or emulator needs an approximator to run on it")
		}
		if err := check(g); err != nil {
			return nil, err
		}
		h, stretch, err := sparsify(ctx, g, seed)
		if err != nil {
			return nil, err
		}
		a, err := inner(ctx, h, seed+1)
		if err != nil {
			return nil, err
		}
		if p, ok := a.(*linear.Operator); ok && p.Graph() == h {
			// OPT_G ≤ OPT_H ≤ ‖Pd‖₁, so P serves G as it is, and its α there is at most α·β.
			return fromLevels(ctx, g, p.Levels, p.Routed)
		}
		return stretched{a, stretch}, nil
	}
}

// stretched divides an approximator's potentials by β.
type stretched struct {
	inner   Approximator
	stretch float64
}

func (s stretched) Alpha() float64 { return s.inner.Alpha() * s.stretch }

func (s stretched) Query(demand, potential []float64) error {
	err := s.inner.Query(demand, potential)
	floats.Scale(1/s.stretch, potential)
	return err
}
