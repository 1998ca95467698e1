package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"sync"

	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/batch"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/output"
	"github.com/tsgpu/tsgpu/internal/format/graphs"
	"github.com/tsgpu/tsgpu/internal/format/masses"
)

type batchRun struct {
	reader
	solver     solverFlags
	out, graph string
	shard      batch.Shard
	workers    int
	retry      bool

	source  string // the job file's name
	guard   *output.Guard
	journal *batch.Journal
	tally   tally

	costDigest string
	kinds      sync.Map // whether each path lists points
}

func batchCommand() *cobra.Command {
	b := &batchRun{}
	cmd := &cobra.Command{
		Use:   "batch JOBS --out RESULTS.jsonl",
		Short: "Solve a list of problems, side by side, resuming where it left off",
		Long: `Solve each row of a CSV file and append one JSON line for it to the results.

The columns are a,b (images or points) or graph,demand, and optionally id, flow and
potentials. Relative paths start at the job file's folder. A bad job gets a line
with its error and stops no other. Run the same command again to resume: a job is
skipped if the results have it, with the same inputs and options.`,
		Example: `  tsgpu batch samples/jobs.csv --out results.jsonl
  parallel tsgpu batch samples/jobs.csv --shard {}/4 --threads 1 --out part-{}.jsonl ::: 1 2 3 4`,
		Args: operands(1, 1, "one job file"),
		RunE: func(cmd *cobra.Command, args []string) error { return b.execute(cmd.Context(), args[0]) },
	}
	pathFlag(cmd, &b.out, "out", "the results, a JSON line for each job")
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	pathFlag(cmd, &b.graph, "graph", "the graph of the demands that name none")
	cmd.Flags().Var(parsedFlag{"I/N", func(text string) (err error) {
		b.shard, err = batch.ParseShard(text)
		return err
	}}, "shard", "run only jobs I, I+N, I+2N and so on; 0/N is N/N")
	countFlag(cmd, &b.workers, "jobs", "run this many jobs at once (default one for each thread)")
	cmd.Flags().BoolVar(&b.retry, "retry", false, "run the jobs that failed or were stopped again")
	b.console = newConsole(cmd)
	b.solver.register(cmd, "0.001, or 0.02 for images under l2")
	b.registerMetric(cmd)
	b.registerDemandFlags(cmd, &b.solver.options.Normalize)
	registerPenalty(cmd, &b.solver.options.Penalty)
	registerGraphFlags(cmd, &b.graphOptions)
	b.registerInput(cmd, graphs.GraphFormats, masses.Formats)
	return cmd
}

func (b *batchRun) execute(ctx context.Context, path string) error {
	if err := b.solver.settle(); err != nil {
		return err
	}
	jobs, err := interruptible(ctx, func() ([]batch.Job, error) { return b.readJobs(ctx, path) })
	if err != nil {
		return err
	}
	results, err := b.openJournal()
	if err != nil {
		return err
	}
	defer results.Close()
	tasks, err := interruptible(ctx, func() ([]task, error) { return b.pending(ctx, b.shard.Select(jobs)) })
	if err != nil {
		return err
	}
	stop := b.console.live(b.tally.line)
	err = b.runTasks(ctx, tasks)
	stop()
	if err != nil && !errors.Is(err, context.Canceled) {
		return fmt.Errorf("cannot add to the results: %w", err)
	}
	return cmp.Or(b.console.print(&b.tally, b.tally.rows()), b.tally.outcome())
}

// readJobs also guards the inputs of every shard, not only this one's.
func (b *batchRun) readJobs(ctx context.Context, path string) ([]batch.Job, error) {
	in := b.namedOnly(path)
	jobs, notes, err := batch.ReadJobs(ctx, in, b.graph)
	if err != nil {
		return nil, err
	}
	b.console.note(notes...)
	inputs := []string{path, b.graph, b.cost}
	seen := map[string]bool{b.graph: true}
	for _, job := range jobs {
		for _, input := range job.Inputs() {
			if !seen[input] {
				seen[input], inputs = true, append(inputs, input)
			}
		}
	}
	b.source, b.guard = in.Name(), output.NewGuard(inputs...)
	if err := b.check(inputs...); err != nil {
		return nil, err
	}
	b.costDigest = batch.Digest(b.cost)
	return jobs, b.readCost(ctx)
}

func (b *batchRun) openJournal() (io.Closer, error) {
	if output.IsCompressed(b.out) {
		return nil, usageError("cannot write %s: results are appended as plain text; compress them afterwards", b.out)
	}
	target, err := b.console.claim(b.guard, b.out)
	if err != nil {
		return nil, err
	}
	if target.IsStream() {
		stream, err := target.OpenStream()
		if err != nil {
			return nil, exitError{exitUsage, err}
		}
		b.journal = batch.StreamJournal(stream)
		return stream, nil
	}
	if b.journal, err = batch.OpenJournal(b.out); err != nil {
		return nil, exitError{exitUsage, err}
	}
	if err := b.journal.Unlocked; err != nil {
		b.console.note(fmt.Sprintf("%s cannot be locked (%v), so no other run may share it", b.out, err))
	}
	return b.journal, nil
}

// settled reports whether a recorded outcome stands. A failure of the machine, such
// as a full disk, says nothing about the job.
func (b *batchRun) settled(exit int) bool {
	return exit == exitDone || !b.retry && exit != exitFailure
}

// pending returns the jobs that the results do not have yet.
func (b *batchRun) pending(ctx context.Context, jobs []batch.Job) (tasks []task, err error) {
	keys, err := batch.Keys(ctx, jobs, runtime.GOMAXPROCS(0), func(job batch.Job) any { return b.optionsOf(job) })
	if err != nil {
		return nil, err
	}
	b.tally.Jobs, b.tally.Remaining = len(jobs), len(jobs)
	others := b.journal.Len()
	for i, job := range jobs {
		exit, found := b.journal.Lookup(keys[i])
		if found {
			others--
		}
		if found && b.settled(exit) {
			b.tally.Skipped++
			b.tally.add(exit)
		} else {
			tasks = append(tasks, b.newTask(job, keys[i]))
		}
	}
	if others > 0 && b.shard.Count == 0 {
		b.console.note(fmt.Sprintf("%s keeps %s for other jobs, inputs or options", b.out, counted(others, "result")))
	}
	return tasks, nil
}
