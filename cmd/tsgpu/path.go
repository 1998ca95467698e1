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
		return usageError("--method and --backend need --to: all distances come from Dijkstra's algorithm")
	}
	clock := startStopwatch()
	if p.graph, err = interruptible(ctx, func() (*graphFile, error) { return p.readGraph(ctx, args[0]) }); err != nil {
		return err
	}
	from, err := p.node("--from", p.from)
	if err != nil {
		return err
	}
	took := seconds{Read: clock.lap()}
	if limit := p.solver.options.TimeLimit; limit > 0 && !p.boosted() { // a solve keeps its own time
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	if !toOne {
		all, err := tsgpu.Distances(ctx, p.graph.Network, from)
		if err != nil {
			return err
		}
		took.Solve = clock.lap()
		return p.printDistances(distancesReport{p.from, distances{p.graph.Labels, all}, p.report(exactly(0), took).effort})
	}
	r, err := p.route(ctx, from)
	if err != nil {
		return err
	}
	r.Seconds = seconds{took.Read, clock.lap()}
	rows := append([][]string{{"distance", r.Distance.String()}, {"route", strings.Join(r.Route, " -> ")}}, r.rows()...)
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
	return newReport(result, p.graph.Network.Nodes(), p.graph.Network.Edges(), took)
}

// exactly is the result of Dijkstra's algorithm.
func exactly(distance float64) *tsgpu.Result {
	return &tsgpu.Result{
		Cost: distance, LowerBound: distance, Status: tsgpu.Optimal, Backend: noBackend, Stages: []string{"dijkstra"},
	}
}

func (p *pathRun) route(ctx context.Context, from int) (*routeReport, error) {
	to, err := p.node("--to", p.to)
	if err != nil {
		return nil, err
	}
	roads := p.graph.Network
	var result *tsgpu.Result
	if p.boosted() {
		if _, _, err := p.shortest(ctx, roads,
			from, to); err != nil { // a unit that has no route would be refused as unbalanced
			return nil, err
		}
		if result, roads, err = p.boost(ctx, from, to); err != nil {
			return nil, err
		}
		ctx = context.WithoutCancel(ctx) // an interrupted flow still gets its route
	}
	distance, nodes, err := p.shortest(ctx, roads, from, to)
	if err != nil {
		return nil, err
	}
	r := &routeReport{Distance: number(distance), report: p.report(cmp.Or(result, exactly(distance)), seconds{})}
	for _, node := range nodes {
		r.Route = append(r.Route, p.graph.Labels.Label(node))
	}
	return r, nil
}

// shortest is tsgpu.Path with an error where there is no route.
func (p *pathRun) shortest(ctx context.Context, g *network.Graph, from, to int) (float64, []int, error) {
	distance, nodes, err := tsgpu.Path(ctx, g, from, to)
	if math.IsInf(distance, 1) {
		err = usageError("%s: no route joins %q and %q; they are in different components", p.graph.name, p.from, p.to)
	}
	return distance, nodes, err
}

// boost sends one unit, and returns the edges that carry any of it. The flow is a
// mixture of routes, so the shortest of them costs no more than it does.
func (p *pathRun) boost(ctx context.Context, from, to int) (*tsgpu.Result, *network.Graph, error) {
	g := p.graph.Network
	demand := make([]float64, g.Nodes())
	demand[from]++
	demand[to]--
	unit := p.graph.pose(p.graph.name, demand)
	result, _, err := p.console.watch(p.solver.options, false, func(o tsgpu.Options) (*tsgpu.Result, error) {
		return unit.solve(ctx, o)
	})
	if err != nil {
		return nil, nil, err
	}
	var used network.Builder
	used.AddEdge(g.Nodes()-1, g.Nodes()-1, 0) // keeps every node
	for e, flow := range result.Flow {
		if edge := g.Edge(e); flow != 0 {
			used.AddEdge(edge.From, edge.To, edge.Weight)
		}
	}
	support, err := used.Build()
	return result, support, err
}

func (p *pathRun) printDistances(r distancesReport) error {
	if p.console.json {
		return p.console.print(r, nil)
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
