package solve

import (
	"math"
	"runtime"
	"time"

	"github.com/tsgpu/tsgpu/approx"
	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/graph/convex"
	"github.com/tsgpu/tsgpu/internal/proof/gap"
	"github.com/tsgpu/tsgpu/internal/proof/resident"
)

// The boosters.
const (
	Fast  = "fast"
	Paper = "paper"
)

// Settings are tsgpu.Options, which describes each field.
type Settings struct {
	Eps              float64
	Exact, Normalize bool
	Penalty          float64

	Method, Backend string
	Threads         int
	TimeLimit       time.Duration
	Seed            uint64

	Approx       string
	Approximator approx.Builder
	FixedStep    bool
	MaxRounds    int

	Start    *Point
	Progress func(Progress)
	Trace    bool
	// Omit names the vectors that the caller has no use for. A result may still have them.
	Omit resident.Omit
	// OwnsDemand lets the solve write over the demand.
	OwnsDemand bool
	OnNote     func(string)
}

// Point is a flow and potentials to start from.
type Point = convex.Point

// Progress is tsgpu.Progress.
type Progress struct {
	Iterations       int
	Cost, LowerBound float64
	Elapsed          time.Duration
}

// named reports whether the caller has asked for particular kernels.
func (o Settings) named() bool { return o.Method != "" || o.Backend != "" }

// resolved returns the settings with their defaults filled in, or an ErrInput.
func (o Settings) resolved() (Settings, error) {
	tunesPaper := o.Approx != "" || o.Approximator != nil || o.FixedStep || o.MaxRounds != 0
	switch {
	case !(o.Eps >= 0 && o.Eps <= math.MaxFloat64):
		return o, fault.Input("eps is %g; it must be finite and not negative", o.Eps)
	case o.Threads < 0 || o.TimeLimit < 0 || o.MaxRounds < 0:
		return o, fault.Input("the threads, the time limit and the rounds must not be negative")
	case o.Method != "" && o.Method != Fast && o.Method != Paper:
		return o, fault.Input("unknown method %q; there are %s and %s", o.Method, Fast, Paper)
	case tunesPaper && o.Method != Paper:
		return o, fault.Input("an approximator, a fixed step and a limit on rounds need the method %q", Paper)
	}
	if err := CheckPenalty(o.Penalty, o.Normalize); err != nil {
		return o, err
	}
	if o.Method == Paper {
		var err error
		if o.Approximator, err = o.paperApproximator(); err != nil {
			return o, err
		}
	}
	if o.Backend == "auto" {
		o.Backend = ""
	}
	if o.Eps == 0 {
		o.Eps = gap.Default
	}
	if o.Exact {
		o.Eps = 0
	}
	if o.Threads == 0 || o.Threads > runtime.GOMAXPROCS(0) {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	return o, nil
}
