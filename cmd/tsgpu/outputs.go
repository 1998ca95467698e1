package main

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/output"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/plot"
	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/graphs"
)

// answer is a solved problem.
type answer struct {
	*problem
	*tsgpu.Result
	history *history
}

// picture is what --plot draws.
type picture interface {
	Write(io.Writer, plot.Format) error
}

// outputFlags name the files that one solve writes.
type outputFlags struct {
	flow, potentials, plan, trace, plot, cut string
	draw                                     func(answer) picture
}

var outputFlagNames = []string{"flow", "potentials", "plan", "trace", "plot"}

func (f *outputFlags) register(cmd *cobra.Command, orArray, plotUsage string) {
	pathFlag(cmd, &f.flow, "flow", "write the flow as CSV from,to,flow"+orArray)
	pathFlag(cmd, &f.potentials, "potentials", "write the potentials as CSV node,potential"+orArray)
	pathFlag(cmd, &f.plan, "plan", "write who sends what to whom as CSV source,sink,amount,distance")
	pathFlag(cmd, &f.trace, "trace", "write the bounds against time as CSV, or draw them as .png or .svg")
	pathFlag(cmd, &f.plot, "plot", plotUsage+", as .png or .svg")
}

// encoder writes one view of an answer.
type encoder func(answer, io.Writer) error

// outputs are files that are known to be writable, waiting for the answer.
type outputs []pendingFile

type pendingFile struct {
	target *output.Target
	encode encoder
	ofFlow bool // there is nothing to write without a flow
}

// claim checks every output, before the solve. arrays says whether .npy is possible.
func (f *outputFlags) claim(c *console, guard *output.Guard, arrays bool) (outputs, error) {
	var claimed outputs
	for _, file := range []struct {
		path   string
		usual  encoder
		other  map[string]encoder // by extension
		ofFlow bool
	}{
		{f.flow, answer.writeFlowRows, asArray(arrays, answer.writeFlowArray), true},
		{f.potentials, answer.writePotentials, asArray(arrays, answer.writePotentialArray), false},
		{f.plan, answer.writePlan, nil, true},
		{f.trace, answer.writeTrace, asPictures(answer.tracePicture), false},
		{f.plot, drawing(f.draw, plot.PNG), asPictures(f.draw), true},
	} {
		target, err := c.claim(guard, file.path, slices.Collect(maps.Keys(file.other))...)
		if err != nil {
			return nil, err
		}
		if encode := file.other[output.Extension(file.path)]; encode != nil {
			claimed = append(claimed, pendingFile{target, encode, file.ofFlow})
		} else if target != nil {
			claimed = append(claimed, pendingFile{target, file.usual, file.ofFlow})
		}
	}
	return claimed, nil
}

func asArray(possible bool, encode encoder) map[string]encoder {
	if !possible {
		return nil
	}
	return map[string]encoder{"npy": encode}
}

func asPictures(draw func(answer) picture) map[string]encoder {
	return map[string]encoder{"png": drawing(draw, plot.PNG), "svg": drawing(draw, plot.SVG)}
}

func drawing(draw func(answer) picture, as plot.Format) encoder {
	return func(a answer, w io.Writer) error { return draw(a).Write(w, as) }
}

// write writes all of the files or none.
func (o outputs) write(a answer) error {
	var files []output.File
	for _, f := range o {
		if f.ofFlow && a.arcs != nil && a.Flow == nil && !number(a.Cost).finite() { // stopped before there was one
			continue
		}
		files = append(files, output.File{Target: f.target, Encode: func(w io.Writer) error { return f.encode(a, w) }})
	}
	return output.Write(files...)
}

func (a answer) writeFlowRows(w io.Writer) error { return a.writeFlow(w, a.Result) }

func (a answer) writeFlowArray(w io.Writer) error { return graphs.WriteFlowNPY(w, a.graph, a.Flow) }

func (a answer) writePotentials(w io.Writer) error {
	return graphs.WritePotentials(w, a.labels, a.Potential)
}

func (a answer) writePotentialArray(w io.Writer) error {
	if a.shape == nil {
		return format.WriteNPY(w, []int{len(a.Potential)}, a.Potential)
	}
	return format.WriteNPY(w, a.shape, a.Potential)
}

func (a answer) writePlan(w io.Writer) error {
	shipments, err := a.plan(context.Background(), a.Result) // an interrupted solve still gets its plan
	if err != nil {
		return err
	}
	rows := make([]graphs.Shipment, len(shipments))
	for i, s := range shipments {
		rows[i] = graphs.Shipment(s)
	}
	return graphs.WritePlan(w, a.labels, rows)
}

func (a answer) writeTrace(w io.Writer) error { return a.history.writeCSV(w) }

func (a answer) tracePicture() picture { return a.history.picture(a.title("Cost")) }

func (a answer) title(quantity string) string {
	if a.Status == tsgpu.Optimal {
		return fmt.Sprintf("%s %.6g, optimal", quantity, a.Cost)
	}
	return fmt.Sprintf("%s %.6g, certified gap %s", quantity, a.Cost, number(a.Gap).rounded(2))
}
