package main

import (
	"cmp"
	"context"
	"io"
	"runtime"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/batch"
	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/graphs"
	"github.com/tsgpu/tsgpu/internal/format/rasters"
	"github.com/tsgpu/tsgpu/network"
)

// problem is a demand on a graph, or a pair of images, as read from files.
type problem struct {
	graph   *network.Graph // of arcs, only their ends
	labels  *graphs.Labels
	images  []tsgpu.Image    // nil for a graph
	metric  tsgpu.Metric     // empty for a graph
	arcs    *network.Digraph // nil but for a problem with direction or limits
	partial bool             // it moves what can be moved

	solve  func(context.Context, tsgpu.Options) (*tsgpu.Result, error)
	verify func(ctx context.Context, flow, potential []float64, options tsgpu.Options) (tsgpu.Bounds, error)
	// verifyCut is nil unless there are arcs.
	verifyCut func(ctx context.Context, cut []int, options tsgpu.Options) (float64, error)

	writeFlow func(io.Writer, *tsgpu.Result) error
	readFlow  func(context.Context, format.Input) ([]float64, error)
	plan      func(context.Context, *tsgpu.Result) ([]tsgpu.Shipment, error)
}

// reader reads problems as the flags say.
type reader struct {
	inputFlags
	metricFlags
	graphOptions graphs.GraphOptions
	demandSheet  string
}

// onEdges returns a problem whose flow has a value for each edge of a graph. It has yet to be given solve and verify.
func onEdges(g *network.Graph, labels *graphs.Labels) *problem {
	return &problem{
		graph: g, labels: labels,
		writeFlow: func(w io.Writer, result *tsgpu.Result) error { return graphs.WriteFlow(w, g, labels, result.Flow) },
		readFlow: func(ctx context.Context, in format.Input) ([]float64, error) {
			return graphs.ReadFlow(ctx, in, g, labels)
		},
		plan: func(ctx context.Context, result *tsgpu.Result) ([]tsgpu.Shipment, error) {
			return tsgpu.Plan(ctx, g, result)
		},
	}
}

// report returns the report of a result, with the amounts that this problem and these options add to it.
func (p *problem) report(result *tsgpu.Result, options tsgpu.Options, took seconds) report {
	r := newReport(result, p.graph.Nodes(), p.graph.Edges(), took)
	if r.ofArcs = p.arcs != nil; p.partial && number(result.Cost).finite() {
		r.Moved = new(number(result.Moved))
	}
	if options.Penalty > 0 && result.Unmoved != nil {
		r.Created, r.Destroyed = new(number(result.Created)), new(number(result.Destroyed))
	}
	return r
}

func (r *reader) readImage(ctx context.Context, path string) (tsgpu.Image, error) {
	in := r.file(path)
	image, err := rasters.ReadImage(ctx, in)
	if err != nil {
		return tsgpu.Image{}, err
	}
	return tsgpu.Image{Name: in.Name(), Shape: image.Shape, Values: image.Mass}, nil
}

// readImages reads the files side by side. Of several faults it reports the first file's.
func (r *reader) readImages(ctx context.Context, paths []string) ([]tsgpu.Image, error) {
	images, faults := make([]tsgpu.Image, len(paths)), make([]error, len(paths))
	interrupted := batch.Each(ctx, len(paths), runtime.GOMAXPROCS(0), func(_ context.Context, i int) error {
		faults[i] = guarded(func() (err error) {
			images[i], err = r.readImage(ctx, paths[i])
			return err
		})
		return faults[i]
	})
	return images, cmp.Or(append(faults, interrupted)...)
}

func (r *reader) readImageProblem(ctx context.Context, paths []string, options tsgpu.Options) (*problem, error) {
	images, err := r.readImages(ctx, paths)
	if err != nil {
		return nil, err
	}
	return r.poseImages(images[0], images[1], options)
}

// poseImages returns the problem of two images. It takes the options because ε picks l2's stencil.
func (f metricFlags) poseImages(a, b tsgpu.Image, options tsgpu.Options) (*problem, error) {
	lattice, _, err := tsgpu.EMDProblem(a, b, f.with(options))
	if err != nil {
		return nil, err
	}
	p := onEdges(lattice, graphs.Numbered(0, lattice.Nodes()))
	p.images, p.metric = []tsgpu.Image{a, b}, f.metric
	p.solve = func(ctx context.Context, options tsgpu.Options) (*tsgpu.Result, error) {
		return tsgpu.EMD(ctx, a, b, f.with(options))
	}
	p.verify = func(ctx context.Context, flow, potential []float64, options tsgpu.Options) (tsgpu.Bounds, error) {
		return tsgpu.VerifyEMD(ctx, a, b, flow, potential, f.with(options))
	}
	return p, nil
}
