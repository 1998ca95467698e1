package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/output"
	"github.com/tsgpu/tsgpu/internal/format/graphs"
	"github.com/tsgpu/tsgpu/internal/format/tables"
	"github.com/tsgpu/tsgpu/network"
)

type pathRun struct {
	reader
	solver   solverFlags
	from, to string
	graph    *graphFile
	arcs     *network.Digraph // nil if plain edges say it all
}

type routeReport struct {
	Distance number   `json:"distance"`
	Route    []string `json:"route"`
	report
}

type distancesReport struct {
	From      string    `json:"from"`
	Distances distances `json:"distances"`
	effort
}

func pathCommand() *cobra.Command {
	p := &pathRun{solver: solverFlags{tsgpu.Options{Exact: true}}}
	cmd := &cobra.Command{
		Use:   "path GRAPH --from NODE [--to NODE]",
		Short: "Find a shortest route, or all distances from one node",
		Long: `Find the distance and a shortest route between two nodes. Without --to, print
every node's distance as CSV node,distance, with inf where there is no route.
A route keeps to the arcs' directions, and their costs may be negative.

Naming a --method or a --backend solves it as a flow of one unit, and draws the
route from that flow. --method paper also needs an --eps above 0.`,
		Example: `  tsgpu path samples/roads.csv --from Westhaven --to Eastmere
  tsgpu path samples/roads.csv --from Westhaven > distances.csv`,
		Args: operands(1, 1, "one graph file"),
		RunE: p.execute,
	}
	cmd.Flags().StringVar(&p.from, "from", "", "the `NODE` to start at, as the graph file names it")
	cmd.Flags().StringVar(&p.to, "to", "", "the `NODE` to reach")
	cobra.CheckErr(cmd.MarkFlagRequired("from"))
	p.console = newConsole(cmd)
	p.solver.register(cmd, "0")
	registerGraphFlags(cmd, &p.graphOptions)
	p.registerInput(cmd, graphs.GraphFormats)
	return cmd
}

func (p *pathRun) execute(cmd *cobra.Command, args []string) (err error) {
	ctx, toOne := cmd.Context(), cmd.Flags().Changed("to")
	if err := cmp.Or(p.solver.settle(), p.check(args...)); err != nil {
		return err
	}
	if p.boosted() && !toOne {
		return usageError("--method and --backend need --to: all distances come from a plain search")
	}
	clock := startStopwatch()
	if p.graph, err = interruptible(ctx, func() (*graphFile, error) { return p.readGraph(ctx, args[0]) }); err != nil {
		return err
	}
	from, err := p.node("--from", p.from)
	if err != nil {
		return err
	}
	if p.arcs, err = p.graph.ArcsFrom(from); err != nil {
		return err
	}
	took := seconds{Read: clock.lap()}
	if limit := p.solver.options.TimeLimit; limit > 0 && !p.boosted() { // a solve keeps its own time
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	if !toOne {
		all, err := p.distances(ctx, from)
		if err != nil {
			return err
		}
		took.Solve = clock.lap()
		how := p.report(p.searched(), took).effort
		how.Input = p.summaries(args...)
		return p.printDistances(distancesReport{p.from, distances{p.graph.Labels, all}, how})
	}
	r, err := p.route(ctx, from)
	if err != nil {
		return err
	}
	r.Seconds, r.Input = seconds{took.Read, clock.lap()}, p.summaries(args...)
	rows := append([][]string{
		{"distance", r.Distance.String()}, {"route", printable(strings.Join(r.Route, " -> "))},
	}, r.rows()...)
	return cmp.Or(p.console.print(r, rows), r.shortfall(ctx, targetGap(p.solver.options, ""), p.solver.options.TimeLimit))
}

func (p *pathRun) boosted() bool {
	return p.solver.options.Method != "" || p.solver.options.Backend != ""
}

func (p *pathRun) node(flag, label string) (int, error) {
	node, found := p.graph.Labels.Index(label)
	if !found {
		return 0, usageError("%s: %s has no node %q; name it as the file does", flag, p.graph.name, label)
	}
	return node, nil
}

func (p *pathRun) report(result *tsgpu.Result, took seconds) report {
	if p.arcs == nil {
		return newReport(result, p.graph.Network.Nodes(), p.graph.Network.Edges(), took)
	}
	r := newReport(result, p.arcs.Nodes(), p.arcs.Arcs(), took)
	r.ofArcs = true
	return r
}

// searched is the result of a plain search, but for its bounds.
func (p *pathRun) searched() *tsgpu.Result {
	search := "dijkstra"
	if p.arcs != nil && slices.ContainsFunc(p.arcs.Columns().Cost, func(cost float64) bool { return cost < 0 }) {
		search = "bellman-ford"
	}
	return &tsgpu.Result{Status: tsgpu.Optimal, Backend: noBackend, Stages: []string{search}}
}

func (p *pathRun) distances(ctx context.Context, from int) ([]float64, error) {
	if p.arcs == nil {
		return tsgpu.Distances(ctx, p.graph.Network, from)
	}
	all, err := tsgpu.DirectedDistances(ctx, p.arcs, from)
	return all, explainer{graphFile: p.graph}.explain(err)
}

func (p *pathRun) route(ctx context.Context, from int) (*routeReport, error) {
	to, err := p.node("--to", p.to)
	if err != nil {
		return nil, err
	}
	distance, nodes, err := p.shortest(ctx, from, to)
	var result *tsgpu.Result
	if err == nil && p.boosted() { // only now, as a unit that has no route would be refused for another reason
		result, distance, nodes, err = p.boost(ctx, from, to)
	} else if err == nil {
		result, err = p.prove(ctx, nodes)
	}
	if err != nil {
		return nil, err
	}
	r := &routeReport{Distance: number(distance), report: p.report(result, seconds{})}
	for _, node := range nodes {
		r.Route = append(r.Route, p.graph.Labels.Label(node))
	}
	return r, nil
}

// shortest is a plain search, with an error where there is no route.
func (p *pathRun) shortest(ctx context.Context, from, to int) (distance float64, nodes []int, err error) {
	noRoute := "%s: no route joins %q and %q; they are in different components"
	if p.arcs == nil {
		distance, nodes, err = tsgpu.Path(ctx, p.graph.Network, from, to)
	} else {
		noRoute = "%s: no route leads from %q to %q along the arcs' directions"
		distance, nodes, err = tsgpu.DirectedPath(ctx, p.arcs, from, to)
	}
	if math.IsInf(distance, 1) {
		return 0, nil, usageError(noRoute, p.graph.name, p.from, p.to)
	}
	return distance, nodes, explainer{graphFile: p.graph}.explain(err)
}

// boost sends one unit, and returns the shortest route along its flow. The flow is a
// mixture of routes, so that one costs no more than it does.
func (p *pathRun) boost(ctx context.Context, from, to int) (*tsgpu.Result, float64, []int, error) {
	demand := make([]float64, p.graph.Labels.Len())
	demand[from]++
	demand[to]--
	open, file := p.arcs, *p.graph
	if file.Partial = false; open != nil {
		open = open.WithoutLimits()
	}
	unit, err := file.poseOn(open, p.graph.name, demand)
	if err != nil {
		return nil, 0, nil, err
	}
	result, _, err := p.console.watch(p.solver.options, false, func(o tsgpu.Options) (*tsgpu.Result, error) {
		return unit.solve(ctx, o)
	})
	if err != nil {
		return nil, 0, nil, err
	} else if math.IsInf(result.Cost, 1) {
		return nil, 0, nil, cmp.Or(ctx.Err(), context.DeadlineExceeded)
	}
	used, err := unit.support(result.Flow)
	if err != nil {
		return nil, 0, nil, err
	}
	distance, nodes, err := tsgpu.DirectedPath(context.WithoutCancel(ctx), used, from, to) // even if interrupted
	return result, distance, nodes, err
}

// support returns the edges or arcs that carry any of a flow.
func (p *problem) support(flow []float64) (*network.Digraph, error) {
	var all, used network.ArcColumns
	if all.From, all.To, all.Cost = p.graph.Columns(); p.arcs != nil {
		all = p.arcs.Columns()
	}
	for i, amount := range flow {
		if amount != 0 {
			used.From, used.To = append(used.From, all.From[i]), append(used.To, all.To[i])
			used.Cost, used.TwoWay = append(used.Cost, all.Cost[i]), append(used.TwoWay, p.arcs == nil || all.IsTwoWay(i))
		}
	}
	return network.FromArcColumns(p.graph.Nodes(), used)
}

func (p *pathRun) printDistances(r distancesReport) error {
	if p.console.json {
		return p.console.print(r, nil)
	}
	for _, summary := range r.Input { // standard output is for the table alone
		p.console.note(printable(summary.String()))
	}
	stdout, err := p.console.claim(output.NewGuard(), output.Standard)
	if err != nil {
		return err
	}
	return writeTo(stdout, r.Distances.writeCSV)
}

// distances has a value for each node.
type distances struct {
	labels *graphs.Labels
	values []float64
}

func (d distances) writeCSV(w io.Writer) error {
	rows := [][]string{{"node", "distance"}}
	for node, distance := range d.values {
		rows = append(rows, []string{tables.Cell(d.labels.Label(node)), number(distance).String()})
	}
	return writeCSV(w, rows)
}

// MarshalJSON gives an object that keeps the nodes in the graph's order.
func (d distances) MarshalJSON() ([]byte, error) {
	members := make([][]byte, len(d.values))
	for node, distance := range d.values {
		key, keyErr := json.Marshal(d.labels.Label(node))
		value, err := number(distance).MarshalJSON()
		if err := cmp.Or(keyErr, err); err != nil {
			return nil, err
		}
		members[node] = slices.Concat(key, []byte(":"), value)
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), nil
}
