package solve

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/tsgpu/tsgpu/internal/devices"
	"github.com/tsgpu/tsgpu/internal/proof/certificate"
)

// Result is a certificate, and how it was reached. tsgpu.Result describes the fields.
type Result struct {
	certificate.Certificate
	// Eps is the gap that was asked for, with its default filled in.
	Eps             float64
	Demand, Unmoved []float64
	Moved           float64
	Iterations      int
	Backend         string
	Stages, Notes   []string
	Boosting        *Boosting
}

// Boosting is tsgpu.Boosting.
type Boosting struct{ Alpha, Cost, LowerBound float64 }

// run is the state of one solve.
type run struct {
	Settings
	started time.Time
	result  *Result
	devices devices.Set
	cancel  context.CancelFunc
	// rest bounds the cost of all but the current part; it is nil while other parts are unsolved.
	rest *bounds
	// nearlySolved says that Start is an optimum on most of the edges.
	nearlySolved bool
}

type bounds struct{ cost, lowerBound float64 }

// begin checks the settings, starts the clock of the time limit and opens a named back end.
// Unless it fails, the caller must call end.
func begin(ctx context.Context, settings Settings) (context.Context, *run, error) {
	settings, err := settings.resolved()
	if err != nil {
		return nil, nil, err
	}
	r := &run{Settings: settings, started: time.Now(), result: &Result{Eps: settings.Eps}, cancel: func() {}}
	if r.TimeLimit > 0 {
		ctx, r.cancel = context.WithTimeout(ctx, r.TimeLimit)
	}
	r.devices = devices.Set{Named: r.Backend, Threads: r.Threads, Context: ctx}
	if err := r.devices.Check(); err != nil {
		r.end()
		return nil, nil, err
	}
	return ctx, r, nil
}

func (r *run) end() {
	r.cancel()
	r.devices.Close()
}

// certified completes the result with the final certificate.
func (r *run) certified(best certificate.Certificate) *Result {
	best.LowerBound = min(best.LowerBound, best.Cost)
	r.result.Certificate, r.result.Backend = best, r.devices.Name()
	r.result.Notes = append(r.result.Notes, r.devices.Notes...)
	return r.result
}

// note adds a remark to the result, and tells whoever is listening at once.
func (r *run) note(text string) {
	if slices.Contains(r.result.Notes, text) {
		return
	}
	if r.result.Notes = append(r.result.Notes, text); r.OnNote != nil {
		r.OnNote(text)
	}
}

func (r *run) ran(stage string) {
	if !slices.Contains(r.result.Stages, stage) {
		r.result.Stages = append(r.result.Stages, stage)
	}
}

// fastProgress reports each epoch, and asks for a certificate when one is due.
func (r *run) fastProgress(edges int) func(int, float64, float64) bool {
	due := r.certificateClock(edges)
	return func(steps int, cost, lowerBound float64) bool {
		r.report(steps, cost, lowerBound)
		return due()
	}
}

// certificateClock returns a function that calls for a certificate when the run is tracing, or the
// bounds on show have been stale for several times what one costs.
func (r *run) certificateClock(edges int) func() bool {
	stale, asked := time.Second+time.Duration(edges)*time.Microsecond, time.Now()
	return func() bool {
		if !r.Trace && time.Since(asked) < stale {
			return false
		}
		asked = time.Now()
		return true
	}
}

// report tells Progress of the current part's steps and bounds, as those of the whole.
func (r *run) report(steps int, cost, lowerBound float64) {
	progress := Progress{Iterations: r.result.Iterations + steps, Cost: math.Inf(1), Elapsed: time.Since(r.started)}
	if r.rest != nil && !math.IsInf(cost, 1) {
		progress.Cost, progress.LowerBound = r.rest.cost+cost, r.rest.lowerBound+lowerBound
	}
	r.Progress(progress)
}
