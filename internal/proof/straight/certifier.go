// Package straight certifies the Euclidean distance on a lattice. From an approximate flow and
// potentials it makes straight moves that route the demand, and potentials that hold for every pair of
// pixels, both in time linear in the pixels. Whatever it is offered, the bounds that it reports are true.
package straight

import (
	"context"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/pages"
	"github.com/tsgpu/tsgpu/internal/base/parallel"
	"github.com/tsgpu/tsgpu/internal/proof/certificate"
	"github.com/tsgpu/tsgpu/network"
)

// Certificate is moves and potentials, with their values.
type Certificate struct {
	// Moves may chain.
	Moves []network.Move
	// Unmoved, under a penalty, is what the moves leave of each demand.
	Potential, Unmoved []float64
	Cost, LowerBound   float64
}

// Tolerances say how much of the gap the certificate may take for itself, to save time.
type Tolerances struct {
	// Bend is the share of its length that a move may lose to the flux's direction.
	Bend float64
	// Stretch is the share of the lower bound to give up. It is widened if a stencil that fine is too costly.
	Stretch float64
}

// Certifier keeps the best certificate for one problem.
type Certifier struct {
	// Best starts with no moves at cost +Inf, and zero potentials. Its slices are good until the next offer.
	Best Certificate

	Problem
	Tolerances
	threads    int
	root       int
	net, gross float64 // the demand's total, and that of its sizes

	slabs   slabs
	chamfer *chamfer
	levels  levels
	excess  []float64
	spare   []network.Move
}

// New returns a Certifier.
func New(p Problem, t Tolerances, threads int) *Certifier {
	c := &Certifier{Problem: p, Tolerances: t, threads: threads}
	c.Best = Certificate{Cost: math.Inf(1), Potential: pages.Make[float64](len(p.Demand))}
	c.net, c.gross = total(p.Demand)
	c.root = certificate.RootOf(p.Demand)
	return c
}

// Mass returns about how much has to move.
func (c *Certifier) Mass() float64 { return c.gross / 2 }

// Sharpen halves the tolerances.
func (c *Certifier) Sharpen() {
	c.Bend, c.Stretch, c.slabs, c.chamfer = c.Bend/2, c.Stretch/2, nil, nil
}

const (
	// secondSide is the gap, over ε, up to which the transform from the other side may close it.
	secondSide = 1.15
	// A solve that is stopped with no lower bound still gets one from its neighbours' stencil,
	// if there are so few pixels that it takes a tenth of a second.
	hastyStretch, hastyPixels = 0.13, 1 << 21
)

// Offer certifies a point, whose flow it changes. If ctx ends first, Best still has moves, and no
// later offer counts.
func (c *Certifier) Offer(ctx context.Context, at *Point, eps float64) {
	if c.excess == nil {
		c.excess = pages.Make[float64](len(c.Demand))
	} else if ctx.Err() != nil {
		return
	}
	if c.slabs == nil {
		c.slabs = newSlabs(c.Box, c.Bend)
	}
	at.sanitize(c.gross)
	c.complete(at, c.excess)
	c.spare = c.slabs.prepare(at, c.spare)
	parallel.Each(c.threads, len(c.slabs)+1, func(_, task int) {
		if task == 0 {
			c.offerPotential(ctx, at.Potential, 1)
		} else {
			c.slabs[task-1].straighten(ctx, at.Potential)
		}
	})
	moves, cost := c.slabs.gather(c.spare)
	_, unmoved := total(at.Unmoved)
	if cost += c.Penalty * unmoved; cost < c.Best.Cost {
		c.Best.Moves, c.spare, c.Best.Cost, c.Best.Unmoved = moves, c.Best.Moves, cost, slices.Clone(at.Unmoved)
	}
	switch gap := c.Best.Cost/c.Best.LowerBound - 1; {
	case ctx.Err() != nil && c.Best.LowerBound == 0 && c.Pixels() <= hastyPixels:
		c.Stretch, c.chamfer = max(c.Stretch, hastyStretch), nil
		c.offerPotential(context.WithoutCancel(ctx), at.Potential, 1)
	case gap > eps && gap <= secondSide*eps:
		c.offerPotential(ctx, at.Potential, -1)
	}
}

// offerPotential tries the c-transform that starts from the sinks' potentials if side is 1, or from
// the sources' if it is −1.
func (c *Certifier) offerPotential(ctx context.Context, potential []float64, side int64) {
	if ctx.Err() != nil {
		return
	}
	if c.chamfer == nil {
		if c.chamfer = newChamfer(ctx, c.Box, c.Stretch, c.Penalty); c.chamfer == nil {
			return
		}
		c.levels = c.chamfer.newLevels()
	}
	if value := c.tighten(ctx, potential, side); value > c.Best.LowerBound {
		c.Best.LowerBound = value
		for row := range c.chamfer.rows() {
			for x, level := range c.chamfer.row(c.levels, row, 0) {
				c.Best.Potential[row*c.Shape[2]+x] = float64(level) * c.chamfer.quantum
			}
		}
	}
}
