package tsgpu

import (
	"time"

	"github.com/tsgpu/tsgpu/approx"
	"github.com/tsgpu/tsgpu/internal/proof/gap"
	"github.com/tsgpu/tsgpu/internal/solve"
)

// DefaultEps is the gap at which a solve stops unless told otherwise.
const DefaultEps = gap.Default

// Method names a booster.
type Method string

// The boosters.
const (
	// Fast is the restarted primal-dual loop with a multilevel approximator.
	Fast Method = solve.Fast
	// Paper is the multiplicative-weights loop around a dual-only approximator.
	Paper Method = solve.Paper
)

// Options steer a solve. The zero value asks for a gap of DefaultEps by the
// quickest means. Naming a Method or a Backend turns off the combinatorial
// shortcuts (short of Exact), so that the kernels named do the work.
type Options struct {
	// Eps is the certified gap to stop at; 0 means the default.
	Eps float64
	// Exact asks for the optimum, and overrides Eps. The flow is then supported
	// on a forest, and whole if the demands are.
	Exact bool
	// Normalize scales the receiving side of each component to match its supply.
	Normalize bool
	// Penalty, if positive, is the price of creating or destroying a unit. Masses
	// then stay as they are and need not balance, and potentials lie within ±Penalty.
	Penalty float64

	// Method is the booster; empty leaves the choice to the solver.
	Method Method
	// Backend is "avx512", "avx2", "neon", "go" or "cuda"; empty or "auto" picks
	// one. A named back end that is unavailable is an error.
	Backend string
	// Threads caps the CPU threads; 0 means GOMAXPROCS. It never changes the result.
	Threads int
	// TimeLimit stops the solve with the best certificate so far; 0 means none.
	TimeLimit time.Duration
	// Seed fixes every random choice.
	Seed uint64

	// Approx names the Paper method's approximator; empty means its default.
	Approx string
	// Approximator builds an approximator of your own for the Paper method, in
	// place of a named one.
	Approximator approx.Builder
	// FixedStep makes the Paper method take the paper's step, not a line search.
	FixedStep bool
	// MaxRounds stops the Paper method after so many rounds on one component;
	// 0 means a limit that falls as the graph grows.
	MaxRounds int

	// Start is an earlier result on the same graph, to start from.
	Start *Result
	// Progress, if set, is called from one goroutine at a time as the solve advances.
	// A long solve then certifies now and again just to have bounds to report, so its
	// result, always within Eps, can depend on timing.
	Progress func(Progress)
	// Trace makes the Fast method certify for Progress after every epoch, at some cost in time.
	Trace bool
	// OnNote, if set, hears at once of those of Result.Notes that are worth knowing before the solve ends.
	OnNote func(note string)
}

// Progress is the state of a running solve. Its bounds are certified ones:
// Cost is +Inf and LowerBound 0 until there is a certificate. On arcs the lower bound
// comes first, and starts at −Inf if a cost is negative.
type Progress struct {
	Iterations       int
	Cost, LowerBound float64
	Elapsed          time.Duration
}

func (o Options) settings() solve.Settings {
	s := solve.Settings{
		Eps: o.Eps, Exact: o.Exact, Normalize: o.Normalize, Penalty: o.Penalty,
		Method: string(o.Method), Backend: o.Backend, Threads: o.Threads, TimeLimit: o.TimeLimit, Seed: o.Seed,
		Approx: o.Approx, Approximator: o.Approximator, FixedStep: o.FixedStep, MaxRounds: o.MaxRounds,
		Trace: o.Trace, OnNote: o.OnNote,
	}
	if o.Start != nil {
		s.Start = &solve.Point{Flow: o.Start.Flow, Potential: o.Start.Potential}
	}
	if o.Progress != nil {
		s.Progress = func(p solve.Progress) { o.Progress(Progress(p)) }
	}
	return s
}
