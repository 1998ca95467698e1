package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/format/costs"
	"github.com/tsgpu/tsgpu/internal/format/graphs"
	"github.com/tsgpu/tsgpu/internal/format/masses"
)

type verifyRun struct {
	reader
	solver                        solverFlags
	demand, flow, potentials, cut string
	pairs                         string
	goal                          goalFlags
}

// certificate is a problem and a claimed answer.
type certificate struct {
	*problem
	flow, potential []float64
	moves           []tsgpu.Move
}

// verdict is verify's answer. It has a report if the certificate holds.
type verdict struct {
	Valid  bool   `json:"valid"`
	Reason string `json:"reason,omitempty"`
	*report
}

func verifyCommand() *cobra.Command {
	v := &verifyRun{}
	cmd := &cobra.Command{
		Use:   "verify (GRAPH --demand FILE | A B) --flow FILE --potentials FILE",
		Short: "Check a written flow and potentials, from the files alone",
		Long: `Check that a flow routes the demand and that potentials are feasible, and print
the bounds that they prove. It shares no code with the boosters. Repeat the flags
that shaped the problem. The exit code is 1 if the certificate is rejected.

For a matching, give the COSTS with --pairs and --potentials.`,
		Example: `  tsgpu solve samples/roads.csv --demand samples/depots.csv --flow flow.csv --potentials potentials.csv
  tsgpu verify samples/roads.csv --demand samples/depots.csv --flow flow.csv --potentials potentials.csv`,
		Args: operands(1, 2, "a graph, a table of costs, or two images or sets of points"),
		RunE: v.execute,
	}
	pathFlag(cmd, &v.demand, "demand", "the demand that was solved for")
	pathFlag(cmd, &v.flow, "flow", "the flow to check")
	pathFlag(cmd, &v.potentials, "potentials", "the potentials to check")
	pathFlag(cmd, &v.cut, "cut", "in their place, the cut that is to prove a problem infeasible")
	pathFlag(cmd, &v.pairs, "pairs", "in place of a flow, the matching that assign wrote")
	v.goal.register(cmd)
	v.solver.registerEps(cmd, "also reject a gap above this; for an l2 flow in .npy it picks the stencil, as in emd")
	v.console = newConsole(cmd)
	v.registerDemandFlags(cmd, &v.solver.options.Normalize)
	registerPenalty(cmd, &v.solver.options.Penalty)
	registerGraphFlags(cmd, &v.graphOptions)
	v.registerMetric(cmd)
	countFlag(cmd, &v.solver.options.Threads, "threads", threadsUsage)
	v.registerInput(cmd, graphs.GraphFormats, masses.Formats, costs.Formats)
	return cmd
}

func (v *verifyRun) execute(cmd *cobra.Command, args []string) error {
	if v.pairs != "" {
		return v.executeOnPairs(cmd, args)
	} else if err := refuseFlags(cmd, "is for a matching, and needs --pairs", goalFlagNames...); err != nil {
		return err
	}
	misplaced := refuseFlags(cmd, "is for images or points, not for a graph", metricFlagNames...)
	if len(args) == 2 {
		misplaced = refuseFlags(cmd, "is for a graph, not for images or points", append(graphFlagNames, "demand", "cut")...)
	}
	if (v.flow == "") != (v.cut != "") || (v.potentials == "") != (v.cut != "") {
		return usageError("verify needs both --flow (or --pairs) and --potentials, or else --cut")
	}
	inputs := append(v.withCost(args), v.demand, v.flow, v.potentials, v.cut)
	if err := cmp.Or(misplaced, v.solver.settle(), v.check(inputs...)); err != nil {
		return err
	} else if v.cut != "" {
		return v.judgeCut(cmd.Context(), args[0])
	}
	r, err := v.judge(cmd, args)
	switch {
	case errors.Is(err, tsgpu.ErrRejected), errors.Is(err, graphs.ErrMismatch):
		return v.reject(verdict{Reason: err.Error()})
	case err != nil:
		return err
	case r.Status == tsgpu.Stopped && cmd.Flags().Changed("eps"):
		return v.reject(verdict{Reason: r.missed(v.solver.options.Eps), report: r})
	}
	return v.console.print(verdict{Valid: true, report: r}, append([][]string{{"certificate", "valid"}}, r.bounds()...))
}

func (v *verifyRun) reject(answer verdict) error {
	if err := v.console.print(answer, nil); err != nil {
		return err
	}
	return exitError{exitFailure, errors.New("rejected: " + answer.Reason)}
}

func (v *verifyRun) judge(cmd *cobra.Command, args []string) (*report, error) {
	ctx, clock := cmd.Context(), startStopwatch()
	c, err := interruptible(ctx, func() (certificate, error) { return v.read(cmd, args) })
	if err != nil {
		return nil, err
	}
	took := seconds{Read: clock.lap()}
	bounds, err := c.bounds(ctx, v.solver.options)
	if err != nil {
		return nil, c.locate(err)
	}
	took.Solve = clock.lap()
	status := statusAt(bounds.Gap, c.targetGap(v.solver.options))
	result := tsgpu.Result{
		Cost: bounds.Cost, LowerBound: bounds.LowerBound, Gap: bounds.Gap, Status: status, Backend: noBackend,
		Stages: []string{"verify"}, Moves: c.moves,
	}
	if c.partial {
		result.Moved = c.moved()
	}
	r := c.report(&result, v.solver.options, took)
	if r.Input == nil {
		r.Input = v.summaries(args[0], v.demand)
	}
	return &r, nil
}

func (v *verifyRun) read(cmd *cobra.Command, args []string) (c certificate, err error) {
	ctx := cmd.Context()
	if len(args) == 2 {
		c.problem, err = v.readDistance(cmd, args, v.solver.options, outputFlags{})
	} else {
		c.problem, err = v.readGraphProblem(ctx, args[0], v.demand)
	}
	if err == nil && c.graph == nil {
		c.moves, err = c.readMoves(ctx, v.namedOnly(v.flow))
	} else if err == nil {
		c.flow, err = c.readFlow(ctx, v.namedOnly(v.flow))
	}
	if err == nil {
		c.potential, err = graphs.ReadShapedPotentials(ctx, v.namedOnly(v.potentials), c.shape, c.labels)
	}
	return c, err
}

func (c certificate) bounds(ctx context.Context, options tsgpu.Options) (tsgpu.Bounds, error) {
	if c.graph == nil {
		return c.verifyMoves(ctx, c.moves, c.potential)
	}
	return c.verify(ctx, c.flow, c.potential, options)
}

// moved returns all that the flow takes out of nodes.
func (c certificate) moved() float64 {
	sent := make([]compensated.Sum, c.graph.Nodes())
	from, to, _ := c.graph.Columns()
	for arc, amount := range c.flow {
		sent[from[arc]].Add(amount)
		sent[to[arc]].Add(-amount)
	}
	var total compensated.Sum
	for node := range sent {
		total.Add(max(sent[node].Value(), 0))
	}
	return total.Value()
}

// locate puts the user's names for the nodes at fault before a rejection.
func (c certificate) locate(err error) error {
	rejected, ok := errors.AsType[*tsgpu.RejectedError](err)
	if !ok || len(rejected.Nodes) == 0 {
		return err
	}
	place := fmt.Sprintf("at node %q", c.labels.Label(rejected.Nodes[0]))
	if len(rejected.Nodes) > 1 {
		place = fmt.Sprintf("between %q and %q", c.labels.Label(rejected.Nodes[0]), c.labels.Label(rejected.Nodes[1]))
	}
	return &tsgpu.RejectedError{Reason: place + ": " + rejected.Reason}
}
