package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/batch"
	"github.com/tsgpu/tsgpu/internal/format/graphs"
	"github.com/tsgpu/tsgpu/internal/format/rasters"
	"github.com/tsgpu/tsgpu/network"
)

// problem is a demand on a graph, or a pair of images, as read from files.
type problem struct {
	graph  *network.Graph
	labels *graphs.Labels
	images []tsgpu.Image // nil for a graph
	metric tsgpu.Metric  // empty for a graph

	solve  func(context.Context, tsgpu.Options) (*tsgpu.Result, error)
	verify func(ctx context.Context, flow, potential []float64, options tsgpu.Options) (tsgpu.Bounds, error)
}

// reader reads problems as the flags say.
type reader struct {
	inputFlags
	metricFlags
	graphOptions graphs.GraphOptions
}

// graphFile is a graph that is ready for any number of demands.
type graphFile struct {
	*graphs.Graph
	name   string
	solver *tsgpu.Solver
}

func (r *reader) readGraph(ctx context.Context, path string) (*graphFile, error) {
	in := r.file(path)
	g, err := graphs.ReadGraph(ctx, in, r.graphOptions)
	if err != nil {
		return nil, err
	}
	return &graphFile{g, in.Name(), tsgpu.NewSolver(g.Network)}, nil
}

// readDemand poses a demand on g: the file's, or with an empty path the graph's own.
func (r *reader) readDemand(ctx context.Context, g *graphFile, path string) (*problem, error) {
	if path == "" {
		if g.Demand == nil {
			return nil, usageError("%s holds no demand; name a file of \"node value\" rows with --demand", g.name)
		}
		return g.pose(g.name, g.Demand), nil
	}
	in := r.file(path)
	demand, err := graphs.ReadDemand(ctx, in, g.Labels)
	if err != nil {
		return nil, err
	}
	if g.Demand != nil {
		r.console.note(fmt.Sprintf("%s replaces the demand in %s", in.Name(), g.name))
	}
	return g.pose(in.Name(), demand), g.CheckCapacities(demand)
}

func (r *reader) readGraphProblem(ctx context.Context, graphPath, demandPath string) (*problem, error) {
	g, err := r.readGraph(ctx, graphPath)
	if err != nil {
		return nil, err
	}
	return r.readDemand(ctx, g, demandPath)
}

// pose returns the problem of a demand, whose errors name its source and the user's nodes.
func (g *graphFile) pose(source string, demand []float64) *problem {
	return &problem{
		graph:  g.Network,
		labels: g.Labels,
		solve: func(ctx context.Context, options tsgpu.Options) (*tsgpu.Result, error) {
			result, err := g.solver.Solve(ctx, demand, options)
			return result, g.explain(source, err)
		},
		verify: func(ctx context.Context, flow, potential []float64, options tsgpu.Options) (tsgpu.Bounds, error) {
			bounds, err := tsgpu.Verify(ctx, g.Network, demand, flow, potential, options)
			return bounds, g.explain(source, err)
		},
	}
}

func (g *graphFile) explain(source string, err error) error {
	imbalance, ok := errors.AsType[*tsgpu.ImbalanceError](err)
	if !ok {
		return err
	}
	wayOut := "use --normalize to scale them to match"
	if imbalance.Supply == 0 || imbalance.Demand == 0 {
		wayOut = "each connected component needs both supply (positive) and demand (negative)"
	}
	return usageError("%s: supply is %.12g but demand is %.12g in the component of node %q; %s",
		source, imbalance.Supply, imbalance.Demand, g.Labels.Label(imbalance.Node), wayOut)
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
	return &problem{
		graph:  lattice,
		labels: graphs.Numbered(0, lattice.Nodes()),
		images: []tsgpu.Image{a, b},
		metric: f.metric,
		solve: func(ctx context.Context, options tsgpu.Options) (*tsgpu.Result, error) {
			return tsgpu.EMD(ctx, a, b, f.with(options))
		},
		verify: func(ctx context.Context, flow, potential []float64, options tsgpu.Options) (tsgpu.Bounds, error) {
			return tsgpu.VerifyEMD(ctx, a, b, flow, potential, f.with(options))
		},
	}, nil
}
