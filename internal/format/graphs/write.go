package graphs

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/tables"
	"github.com/tsgpu/tsgpu/network"
)

// The headers of the files that tsgpu writes.
const (
	flowHeader      = "from,to,flow"
	potentialHeader = "node,potential"
	planHeader      = "source,sink,amount,distance"
)

// Shipment is a row of a plan: Amount goes from a supply node to a demand node, Distance apart.
type Shipment struct {
	Source, Sink     int
	Amount, Distance float64
}

// rowWriter writes CSV rows of nodes and then numbers. Flush returns its first error.
type rowWriter struct {
	*bufio.Writer
	labels *Labels
	line   []byte
}

func newRowWriter(w io.Writer, header string, labels *Labels) *rowWriter {
	out := &rowWriter{Writer: bufio.NewWriterSize(w, format.BlockSize), labels: labels}
	_, _ = out.WriteString(header + "\n")
	return out
}

func (w *rowWriter) row(nodes []int, values ...float64) {
	line := w.line[:0]
	for _, node := range nodes {
		if w.labels.names == nil {
			line = strconv.AppendInt(line, w.labels.number(node), 10)
		} else {
			line = append(line, tables.Cell(w.labels.names[node])...)
		}
		line = append(line, ',')
	}
	for _, value := range values {
		line = append(format.AppendNumber(line, value), ',')
	}
	line[len(line)-1] = '\n'
	w.line = line
	_, _ = w.Write(line)
}

// WriteFlow writes CSV "from,to,flow", positive flows only.
func WriteFlow(w io.Writer, g *network.Graph, labels *Labels, flow []float64) error {
	if len(flow) != g.Edges() || labels.Len() != g.Nodes() {
		return fmt.Errorf("%d flows and %d labels do not fit %d edges and %d nodes", len(flow), labels.Len(), g.Edges(),
			g.Nodes())
	}
	out := newRowWriter(w, flowHeader, labels)
	from, to, _ := g.Columns()
	for edge, amount := range flow {
		tail, head := int(from[edge]), int(to[edge])
		if amount < 0 {
			tail, head = head, tail
		}
		if amount != 0 {
			out.row([]int{tail, head}, math.Abs(amount))
		}
	}
	return out.Flush()
}

// WritePotentials writes CSV "node,potential".
func WritePotentials(w io.Writer, labels *Labels, potential []float64) error {
	if len(potential) != labels.Len() {
		return fmt.Errorf("%d potentials do not fit %d nodes", len(potential), labels.Len())
	}
	out := newRowWriter(w, potentialHeader, labels)
	for node, value := range potential {
		out.row([]int{node}, value)
	}
	return out.Flush()
}

// WritePlan writes CSV "source,sink,amount,distance".
func WritePlan(w io.Writer, labels *Labels, plan []Shipment) error {
	out := newRowWriter(w, planHeader, labels)
	for _, s := range plan {
		out.row([]int{s.Source, s.Sink}, s.Amount, s.Distance)
	}
	return out.Flush()
}

// WriteFlowNPY writes the flow on a lattice's graph as an array [step, shape...].
// An entry is the flow from its point along the step, or 0 where that leaves the box.
func WriteFlowNPY(w io.Writer, g *network.Graph, flow []float64) error {
	lattice, ok := g.Lattice()
	if !ok {
		return errors.New("only a flow between images can be a .npy array; write it as CSV")
	}
	if len(flow) != g.Edges() {
		return fmt.Errorf("%d flows do not fit %d edges", len(flow), g.Edges())
	}
	values := make([]float64, len(lattice.Steps)*g.Nodes())
	eachLatticeEdge(lattice, func(edge, place int) { values[place] = flow[edge] })
	return format.WriteNPY(w, flowShape(lattice), values)
}

func flowShape(lattice network.Lattice) []int {
	return append([]int{len(lattice.Steps)}, lattice.Shape...)
}

// eachLatticeEdge pairs each edge with its place in an array of flowShape, without listing the edges.
func eachLatticeEdge(lattice network.Lattice, visit func(edge, place int)) {
	edge := 0
	var walk func(offset, shape []int, place int)
	walk = func(offset, shape []int, place int) {
		for i := max(0, -offset[0]); i < min(shape[0], shape[0]-offset[0]); i++ {
			if len(shape) > 1 {
				walk(offset[1:], shape[1:], place*shape[0]+i)
			} else {
				visit(edge, place*shape[0]+i)
				edge++
			}
		}
	}
	for i, step := range lattice.Steps {
		walk(step.Offset, lattice.Shape, i)
	}
}
