package main

import (
	"context"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/plot"
	"github.com/tsgpu/tsgpu/internal/format/graphs"
)

type solveRun struct {
	singleRun
	demand, coords string
	x, y           []float64
}

func solveCommand() *cobra.Command {
	s := &solveRun{}
	cmd := &cobra.Command{
		Use:   "solve GRAPH --demand FILE",
		Short: "Move a demand over a graph at least cost",
		Long: `Move a demand over a graph at least cost, within the directions and the limits
that its file gives.

GRAPH is a list or table of edges (CSV, Excel, NetworkX, GTFS), DIMACS, METIS, Matrix
Market, GraphML, TNTP or a SciPy .npz. The demand has "node value" rows, where
positive is supply; a DIMACS .min or .max file brings its own. Either may be
compressed, or "-" for standard input. "tsgpu inspect" shows how a file is understood.`,
		Example: `  tsgpu solve samples/roads.csv --demand samples/depots.csv
  tsgpu solve samples/pipes.csv --demand samples/depots.csv --eps 0 --plan plan.csv
  tsgpu solve samples/roads.csv --demand samples/depots.csv --coords samples/towns.csv --plot map.png`,
		Args: operands(1, 1, "one graph file"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if (s.coords == "") != (s.outputs.plot == "") {
				return usageError("--plot and --coords go together: a map needs a place for each node")
			}
			return s.run(cmd.Context(), []string{args[0], s.demand, s.coords}, false, func() (*problem, error) {
				return s.read(cmd.Context(), args[0])
			})
		},
	}
	pathFlag(cmd, &s.demand, "demand", `the "node value" rows: positive is supply, and absent nodes are 0`)
	s.registerDemandFlags(cmd, &s.solver.options.Normalize)
	registerPenalty(cmd, &s.solver.options.Penalty)
	s.console = newConsole(cmd)
	s.outputs.register(cmd, "", "draw the flow on the map that --coords gives")
	s.outputs.draw = s.drawMap
	pathFlag(cmd, &s.coords, "coords", "the nodes' places: DIMACS .co, or node,x,y rows")
	pathFlag(cmd, &s.outputs.cut, "cut",
		"if the problem is infeasible, write the nodes on the supplying side of the bottleneck")
	s.solver.register(cmd, "0.001")
	registerGraphFlags(cmd, &s.graphOptions)
	s.registerInput(cmd, graphs.GraphFormats)
	return cmd
}

func (s *solveRun) read(ctx context.Context, graphPath string) (*problem, error) {
	p, err := s.readGraphProblem(ctx, graphPath, s.demand)
	if err != nil || s.coords == "" {
		return p, err
	}
	if s.x, s.y, err = graphs.ReadCoordinates(ctx, s.file(s.coords), p.labels); err != nil {
		return nil, err
	}
	missing, example := 0, 0
	for node, x := range s.x {
		if math.IsNaN(x) {
			missing, example = missing+1, node
		}
	}
	if missing == len(s.x) {
		return nil, usageError("%s places none of the graph's nodes", s.coords)
	} else if missing > 0 {
		s.console.note(fmt.Sprintf("%s: the map leaves out %s with no place, such as %q", s.coords, counted(missing, "node"),
			p.labels.Label(example)))
	}
	return p, nil
}

func (s *solveRun) drawMap(a answer) picture {
	return plot.Map{
		Title: a.title("Cost"), Graph: a.graph, X: s.x, Y: s.y, Label: a.labels.Label, Demand: a.Demand, Flow: a.Flow,
	}
}
