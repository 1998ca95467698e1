package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu/bench"
)

// largestBenchMatrix is the side of a matrix of 8 GiB.
const largestBenchMatrix = 1 << 15

func benchAssignCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "assign [FAMILY]...",
		Short: "Time assignment and dense transport beside SciPy, lap and POT",
		Long: `Time assignment and dense transport on made-up cost matrices, and check that each
peer finds the same total. The peers are optional, and need python3 with those PyPI
packages. One is cut off once another has beaten it, or at --peer-limit.

The families: ` + strings.Join(bench.MatrixFamilies(), ", ") + ".",
		Example: "  tsgpu bench assign random ties --sizes 100 --peers none",
	}
	b := newBenchRun(cmd)
	options := bench.AssignOptions{}
	cmd.Flags().IntSliceVar(&options.Sizes, "sizes", []int{100, 1000, 4000}, "the matrices' longer sides")
	cmd.Flags().StringSliceVar(&options.Peers, "peers", bench.AssignPeers, "none, or some of the peers")
	cmd.Flags().DurationVar(&options.Limit, "peer-limit", bench.DefaultPeerLimit, "cut a peer off after this long")
	cmd.Flags().BoolVar(&options.Patient, "patient", false, "let a peer that is beaten run on to --peer-limit")
	cmd.RunE = func(cmd *cobra.Command, families []string) error {
		if options.Families = families; len(families) == 0 {
			options.Families = bench.MatrixFamilies()
		}
		if slices.Equal(options.Peers, []string{"none"}) {
			options.Peers = nil
		}
		if err := cmp.Or(checkAssignOptions(options), b.start()); err != nil {
			return err
		}
		report, err := b.runner.Assign(cmd.Context(), options)
		return finishBench(b.console, report, err)
	}
	return cmd
}

func checkAssignOptions(options bench.AssignOptions) error {
	for _, family := range options.Families {
		if err := checkChoice(family, bench.MatrixFamilies()); err != nil {
			return usageError("the family %q: %w", family, err)
		}
	}
	for _, peer := range options.Peers {
		if err := checkChoice(peer, bench.AssignPeers); err != nil {
			return usageError("--peers %q: %w", peer, err)
		}
	}
	for _, size := range options.Sizes {
		if size < 1 || size > largestBenchMatrix {
			return usageError("--sizes: a side runs from 1 to %d, not %d", largestBenchMatrix, size)
		}
	}
	if options.Limit <= 0 {
		return usageError("--peer-limit must be positive")
	}
	return nil
}
