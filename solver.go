package tsgpu

import (
	"context"

	"github.com/tsgpu/tsgpu/internal/solve"
	"github.com/tsgpu/tsgpu/network"
)

// Solve moves the demand (positive is supply) over g at least cost. When ctx
// ends first, it returns the best certificate so far with status Stopped.
func Solve(ctx context.Context, g *network.Graph, demand []float64, options Options) (*Result, error) {
	return NewSolver(g).Solve(ctx, demand, options)
}

// Solver solves many demands on one graph, and prepares the graph only once.
// Goroutines may share it.
type Solver struct {
	solver *solve.Solver
}

// NewSolver returns a Solver for g.
func NewSolver(g *network.Graph) *Solver {
	return &Solver{solve.NewSolver(g)}
}

// Solve is the package's Solve on the Solver's graph.
func (s *Solver) Solve(ctx context.Context, demand []float64, options Options) (*Result, error) {
	return resultOf(s.solver.Solve(ctx, demand, options.settings()))
}
