package solve

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/tsgpu/tsgpu/boost"
	"github.com/tsgpu/tsgpu/internal/compute"
	"github.com/tsgpu/tsgpu/internal/devices"
	"github.com/tsgpu/tsgpu/internal/exact/shortest"
	"github.com/tsgpu/tsgpu/internal/proof/certificate"
	"github.com/tsgpu/tsgpu/network"
)

const (
	// A lattice goes in lanes if it has leastBatchedNodes for each of its steps, below which the simplex
	// is as quick, and up to mostBatchedEdges, from which a start on the lattice halved gains as much.
	// `go test -run - -bench PairsByShape .` measures both.
	leastBatchedNodes, mostBatchedEdges = 1 << 7, 1 << 16
	// leastBatchedEps is the gap below which lanes would be slow to end, and the simplex finishes sooner.
	leastBatchedEps = handoverEps / 2
)

// Batch is many demands on one graph.
type Batch struct {
	Graph *network.Graph
	Count int
	// Demand returns a problem's demand, or nil to pass it over. It and Done may be called from
	// several goroutines at once.
	Demand func(index int) []float64
	Done   func(index int, result *Result)
}

// SideBySide solves what it can of a batch in lanes, each problem as if it were alone. It returns
// the rest, for Solve: all of them if the graph or the settings do not suit, and otherwise those
// that are passed over, not valid, slow, or not begun when ctx ends. The time limit is for each.
func SideBySide(ctx context.Context, batch Batch, settings Settings) (rest []int) {
	b := &batchRun{Batch: batch, limit: settings.TimeLimit, solved: make([]bool, batch.Count)}
	if settings.TimeLimit = 0; b.limit >= 0 && suitsLanes(batch.Graph, settings) {
		if _, r, err := begin(ctx, settings); err == nil { // or else Solve will say what is wrong
			defer r.end()
			b.run = r
			work := devices.Work{Edges: batch.Graph.Edges(), Problems: batch.Count, OnLattice: true}
			_ = r.devices.DoBatch(work, func(sessions []*compute.Session) error { return b.solve(ctx, sessions) })
		}
	}
	for i, solved := range b.solved {
		if !solved {
			rest = append(rest, i)
		}
	}
	return rest
}

func suitsLanes(g *network.Graph, s Settings) bool {
	return s.Method != Paper && !s.Exact && (s.Eps == 0 || s.Eps >= leastBatchedEps) && s.Penalty == 0 &&
		MayBatch(g) && isPlainLattice(g) && boost.OnStencils(g)
}

// MayBatch reports whether a graph is of a size to go in lanes.
func MayBatch(g *network.Graph) bool {
	lattice, _ := g.Lattice()
	return g.Nodes() >= leastBatchedNodes*len(lattice.Steps) && g.Edges() <= mostBatchedEdges
}

type batchRun struct {
	Batch
	*run
	limit  time.Duration
	solved []bool

	taking sync.Mutex
	taken  int
}

// solve gives each session a goroutine. A second call, on other devices, goes on with what is unsolved.
func (b *batchRun) solve(ctx context.Context, sessions []*compute.Session) error {
	settings := boost.Settings{Eps: b.Eps * (1 - roundingMargin), MaxSteps: patience(b.Graph), Omit: b.Omit}
	failures := make([]error, len(sessions))
	b.taken = 0
	var working sync.WaitGroup
	for i, session := range sessions {
		working.Go(func() {
			next := func() *boost.Job { return b.next(ctx, session.Device.Name()) }
			failures[i] = boost.SolveBatch(ctx, session, b.Graph, settings, next)
		})
	}
	working.Wait()
	return errors.Join(failures...)
}

func (b *batchRun) next(ctx context.Context, backend string) *boost.Job {
	for ctx.Err() == nil {
		b.taking.Lock()
		index := b.taken
		b.taken++
		b.taking.Unlock()
		if index >= b.Count {
			break
		}
		if job := b.job(ctx, index, backend); job != nil {
			return job
		}
	}
	return nil
}

func (b *batchRun) job(ctx context.Context, index int, backend string) *boost.Job {
	var demand []float64
	if !b.solved[index] {
		demand = b.Demand(index)
	}
	if len(demand) != b.Graph.Nodes() {
		return nil
	}
	demand, err := b.balanceWhole(demand)
	if sources, sinks := shortest.Count(demand); err != nil || min(sources, sinks) <= 1 {
		return nil
	}
	job := &boost.Job{Demand: demand}
	if b.limit > 0 {
		job.Deadline = time.Now().Add(b.limit)
	}
	job.Done = func(o boost.Outcome) {
		best := certificate.Certificate{Flow: o.Flow, Potential: o.Potential, Cost: o.Cost, LowerBound: o.LowerBound}
		stopped := ctx.Err() != nil || b.limit > 0 && time.Now().After(job.Deadline)
		if best.Cost >= smallestCost && !math.IsInf(best.Cost, 1) && (stopped || best.Within(b.Eps)) {
			b.solved[index] = true
			b.Done(index, &Result{
				Certificate: best, Eps: b.Eps, Demand: demand, Iterations: o.Steps,
				Backend: backend, Stages: []string{Fast}, Notes: slices.Clone(b.devices.Notes),
			})
		}
	}
	return job
}
