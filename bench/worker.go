package bench

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"github.com/tsgpu/tsgpu"
)

const (
	// slowSeconds is a solve too long to repeat: its noise is small beside it.
	slowSeconds = 3
	// ownLimit ends a solve of ours that has gone astray.
	ownLimit = 5 * time.Minute
)

// Runner runs benchmarks, and prints their tables as the rows come.
type Runner struct {
	// Worker is a command that calls Work with one more argument.
	Worker []string
	// Repeats is how many runs a median is taken over, unless they are slow.
	Repeats int
	// Backend names the back end, as tsgpu.Options does.
	Backend string
	Table   io.Writer
}

// job is a solve for a worker process: of a case, or else of a made-up problem.
type job struct {
	Case    *Case
	Family  Family
	Nodes   int
	Threads int
	Exact   bool
	Backend string
}

// own measures tsgpu on a job, each time in a fresh process.
func (r Runner) own(ctx context.Context, j job) measurement {
	j.Backend = r.Backend
	text, err := json.Marshal(j)
	if err != nil {
		return measurement{Failure: err.Error()}
	}
	command := append(slices.Clone(r.Worker), string(text))
	quick := func(m measurement) bool { return m.Seconds < slowSeconds }
	return median(r.Repeats, quick, func() measurement {
		m := measure(ctx, ownLimit.Seconds(), command)
		if m.CutOff {
			m.Failure = fmt.Sprintf("no answer in %v", ownLimit)
		}
		return m
	})
}

// Work is the body of a worker process, on its standard input and output.
func Work(ctx context.Context, argument string, in io.Reader, out io.Writer) error {
	var j job
	if err := json.Unmarshal([]byte(argument), &j); err != nil {
		return err
	}
	p, err := j.load(ctx)
	if err != nil {
		return err
	}
	if j.Threads > 0 {
		runtime.GOMAXPROCS(j.Threads) // so that the collector gets no thread to spare either
	}
	debug.FreeOSMemory() // the solve neither pays for the reader's garbage nor inherits its pages
	if _, err := fmt.Fprintln(out, "ready"); err != nil {
		return err
	}
	m := timeSolve(func() (*tsgpu.Result, error) {
		return p.solve(ctx, tsgpu.Options{Threads: j.Threads, Exact: j.Exact, Backend: j.Backend})
	})
	if err := json.NewEncoder(out).Encode(m); err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, in)
	return err
}

func (j job) load(ctx context.Context) (problem, error) {
	if j.Case != nil {
		return j.Case.load(ctx)
	}
	return j.Family.generate(j.Nodes)
}

// timeSolve counts a solve only if it reaches its ε.
func timeSolve(solve func() (*tsgpu.Result, error)) measurement {
	start := time.Now()
	result, err := solve()
	seconds := time.Since(start).Seconds()
	switch {
	case err != nil:
		return measurement{Failure: err.Error()}
	case result.Status == tsgpu.Stopped:
		return measurement{Failure: fmt.Sprintf("stopped at a gap of %.3g", result.Gap)}
	}
	return measurement{
		Seconds: seconds, Cost: result.Cost, LowerBound: result.LowerBound,
		Iterations: result.Iterations, Backend: result.Backend, Nodes: len(result.Potential),
	}
}
