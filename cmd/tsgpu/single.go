package main

import (
	"cmp"
	"context"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/output"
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
	files, err := s.outputs.claim(s.console, output.NewGuard(inputs...), arrays)
	if err != nil {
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
	if err != nil {
		return err
	}
	took.Solve = clock.lap()
	r := newReport(result, p.graph.Nodes(), p.graph.Edges(), took)
	r.Input = s.summaries(inputs...)
	return cmp.Or(
		files.write(answer{p, result, history}),
		s.console.print(r, r.rows()),
		r.shortfall(ctx, targetGap(options, p.metric), options.TimeLimit),
	)
}
