package main

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/output"
	"github.com/tsgpu/tsgpu/internal/format/graphs"
)

// singleRun is what solve and emd have in common: one problem, from its files to the answer's.
type singleRun struct {
	reader
	solver  solverFlags
	outputs outputFlags
}

// run checks the outputs, reads, solves, writes and prints. The answer is printed
// even if a file cannot be written.
func (s *singleRun) run(ctx context.Context, inputs []string, arrays bool, read func() (*problem, error)) error {
	if err := cmp.Or(s.solver.settle(), s.check(inputs...)); err != nil {
		return err
	}
	guard := output.NewGuard(inputs...)
	files, err := s.outputs.claim(s.console, guard, arrays)
	cutFile, cutErr := s.console.claim(guard, s.outputs.cut)
	if err := cmp.Or(err, cutErr); err != nil {
		return err
	}
	clock := startStopwatch()
	p, err := interruptible(ctx, read)
	if err != nil {
		return err
	}
	took := seconds{Read: clock.lap()}
	options := s.solver.options
	result, history, err := s.console.watch(options, s.outputs.trace != "", func(o tsgpu.Options) (*tsgpu.Result, error) {
		return p.solve(ctx, o)
	})
	if blocked, ok := errors.AsType[blockedError](err); ok {
		return cmp.Or(writeTo(cutFile, func(w io.Writer) error {
			cut, err := blocked.cut(ctx)
			if err != nil {
				return err
			}
			return graphs.WriteCut(w, p.labels, cut)
		}), err)
	} else if err != nil {
		return err
	}
	took.Solve = clock.lap()
	r := p.report(result, options, took)
	if r.Input == nil {
		r.Input = s.summaries(inputs...)
	}
	return cmp.Or(
		files.write(answer{p, result, history}),
		s.console.print(r, r.rows()),
		r.shortfall(ctx, p.targetGap(options), options.TimeLimit),
	)
}
