package main

import (
	"cmp"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu/bench"
)

func benchKernelsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "kernels [SUITE [CASE|GROUP]...]",
		Aliases: []string{"throughput"},
		Short:   "Measure the throughput of each kernel on each back end",
		Long: `Measure the booster's iteration and each of its kernels on each back end, beside
the machine's streaming bandwidth, and the same program on unfused vek and on
gorgonia's tape machine. With no files it makes up an image pair and a road-like
graph.`,
		Example: `  tsgpu bench kernels
  tsgpu bench kernels suite.tsv ny-dense --json`,
	}
	b := newBenchRun(cmd)
	cmd.Flags().Lookup("repeats").Usage = "take the best of this many runs (default 3)"
	cmd.Flags().Lookup("backend").Usage = "measure only this back end, and plain Go"
	options := bench.KernelOptions{Nodes: 512 * 512}
	countFlag(cmd, &options.Nodes, "nodes", "the size of the made-up problems (default 262144)")
	countFlag(cmd, &options.Threads, "threads", "run the CPU back ends on this many threads (default 1)")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if len(args) > 0 {
			options.Cases, err = readCases(cmd.Context(), args[0], args[1:])
		}
		if err = cmp.Or(err, checkSizes([]int{options.Nodes}), b.start()); err != nil {
			return err
		}
		options.Threads = min(options.Threads, runtime.GOMAXPROCS(0))
		report, err := b.runner.Kernels(cmd.Context(), options)
		return finishBench(b.console, report, err)
	}
	return cmd
}
