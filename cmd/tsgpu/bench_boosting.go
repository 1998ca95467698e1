package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu/approx"
	"github.com/tsgpu/tsgpu/bench"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/output"
)

func benchBoostingCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "boosting",
		Short: "Count the paper method's rounds for each approximator",
		Long: `Solve a made-up problem by the paper's method with each approximator, and list
alpha, the build time, and the rounds against eps beside the paper's bound.`,
		Example: "  tsgpu bench boosting --family lattice --eps 0.2,0.1 --plot boosting.png",
		Args:    cobra.NoArgs,
	}
	console, flags := newConsole(cmd), cmd.Flags()
	options := bench.BoostingOptions{Family: bench.Roads, Nodes: 400, MaxRounds: 1_000_000}
	var plotPath string
	choiceFlag(cmd, &options.Family, "family", []string{string(bench.Roads), string(bench.Lattice)},
		"the kind of problem (default roads)")
	countFlag(cmd, &options.Nodes, "nodes", "its size (default 400)")
	flags.StringSliceVar(&options.Approximators, "approx", approx.Names(), "the approximators")
	flags.Float64SliceVar(&options.Eps, "eps", []float64{0.4, 0.2, 0.1, 0.05}, "the gaps to reach")
	flags.Lookup("eps").DefValue = "0.4,0.2,0.1,0.05"
	flags.BoolVar(&options.FixedStep, "fixed-step", false, "take the paper's own step, not a line search")
	countFlag(cmd, &options.MaxRounds, "max-rounds", "stop a run after this many rounds (default 1000000)")
	flags.Uint64Var(&options.Seed, "seed", 0, "fix the approximators' random choices by this number `N`")
	pathFlag(cmd, &plotPath, "plot", "draw the rounds as a PNG")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		target, err := console.claim(output.NewGuard(), plotPath, "png")
		if err = cmp.Or(err, checkBoosting(options)); err != nil {
			return err
		}
		report, err := bench.Runner{Table: console.tableStream()}.Boosting(cmd.Context(), options)
		if err == nil {
			err = writeTo(target, report.WritePNG)
		}
		return finishBench(console, report, err)
	}
	return cmd
}

func checkBoosting(options bench.BoostingOptions) error {
	for _, name := range options.Approximators {
		if !slices.Contains(approx.Names(), name) {
			return usageError("--approx: %q is not one of %s", name, strings.Join(approx.Names(), ", "))
		}
	}
	for _, eps := range options.Eps {
		if !(eps >= 1e-9 && eps <= 1) {
			return usageError("--eps: a gap runs from 1e-9 to 1, not %g", eps)
		}
	}
	return checkSizes([]int{options.Nodes})
}
