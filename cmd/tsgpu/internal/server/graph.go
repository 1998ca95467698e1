package server

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/pipe"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/plot"
	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/network"
)

// graph is a flow on listed edges. It is plain if they have neither direction nor limits, and otherwise has arcs.
type graph struct {
	plain   *network.Graph
	arcs    *network.Digraph
	columns network.ArcColumns
	supply  []float64
	options tsgpu.FlowOptions
}

func poseGraph(r *request) problem {
	c := network.ArcColumns{
		From: r.indices("tail"), To: r.indices("head"), Cost: r.vector("cost"),
		Lower: r.vector("lower"), Capacity: r.vector("capacity"),
	}
	p := graph{columns: c, supply: r.vector("supply")}
	p.options = tsgpu.FlowOptions{Options: r.options(), Partial: r.flag("partial")}
	nodes, directed := r.count("nodes"), r.flag("directed")
	if nodes != len(p.supply) {
		r.refuse("the demand has %d values for %d nodes", len(p.supply), nodes)
		return p
	}
	var err error
	if !directed && c.Capacity == nil && c.Lower == nil && !p.options.Partial {
		p.plain, err = network.FromColumns(nodes, c.From, c.To, c.Cost)
	} else {
		if !directed {
			c.TwoWay = slices.Repeat([]bool{true}, len(c.From))
		}
		p.arcs, err = network.FromArcColumns(nodes, c)
	}
	r.fault = cmp.Or(r.fault, err)
	return p
}

func (p graph) solve(ctx context.Context) (pipe.Message, error) {
	var result *tsgpu.Result
	var err error
	if p.plain != nil {
		result, err = tsgpu.Solve(ctx, p.plain, p.supply, p.options.Options)
	} else {
		result, err = tsgpu.MinCostFlow(ctx, p.arcs, p.supply, p.options)
	}
	if err != nil {
		return nil, err
	}
	reply := resultReply(result)
	if p.options.Partial {
		reply["moved"] = result.Moved
	}
	return reply, nil
}

func (p graph) plan(ctx context.Context, result *tsgpu.Result) (pipe.Message, error) {
	var shipments []tsgpu.Shipment
	var err error
	if p.plain != nil {
		shipments, err = tsgpu.Plan(ctx, p.plain, result)
	} else {
		shipments, err = tsgpu.PlanFlow(ctx, p.arcs, result)
	}
	return planReply(shipments, len(p.supply), len(p.supply), 0), err
}

func (p graph) picture(r *request, result *tsgpu.Result) (picture, error) {
	nodes, places := len(p.supply), withAxes(r, "positions", r.array("positions"), 2)
	if places.Shape[0] != nodes || places.Shape[1] != 2 {
		return nil, fault.Input("to draw a graph, positions must have an x and a y for each of its %d nodes", nodes)
	}
	lines, err := network.FromColumns(nodes, p.columns.From, p.columns.To, make([]float64, len(p.columns.From)))
	if err != nil || len(result.Flow) != lines.Edges() {
		return nil, errMisfit
	}
	m := plot.Map{Title: title("Cost", result), Graph: lines, Label: strconv.Itoa, Demand: p.supply, Flow: result.Flow}
	for place := range slices.Chunk(places.Values, 2) {
		m.X, m.Y = append(m.X, place[0]), append(m.Y, place[1])
	}
	if text := take[pipe.Array[byte]](r, "labels", "text").Values; text != nil {
		if labels := strings.Split(string(text), "\x00"); len(labels) == nodes {
			m.Label = func(node int) string { return labels[node] }
		}
	}
	return m, nil
}
