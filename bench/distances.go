package bench

import (
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/internal/format"
	pointfiles "github.com/tsgpu/tsgpu/internal/format/points"
	"github.com/tsgpu/tsgpu/internal/geometry/points"
	"github.com/tsgpu/tsgpu/internal/geometry/raster"
)

// densePrecision is that of an optimum from POT on a dense matrix: about nine digits.
const densePrecision = 1e-9

// distanceFlags are the flags of `tsgpu emd` that a case may have. The gap is 1e-3 unless they give one.
type distanceFlags struct {
	metric, mass string
	eps          float64
	points       bool
}

func parseFlags(text string) (f distanceFlags, err error) {
	set := flag.NewFlagSet("", flag.ContinueOnError)
	set.SetOutput(io.Discard)
	set.StringVar(&f.metric, "metric", "", "")
	set.StringVar(&f.mass, "mass", "", "")
	set.Float64Var(&f.eps, "eps", tsgpu.DefaultEps, "")
	set.BoolVar(&f.points, "points", false, "")
	if err := set.Parse(strings.Fields(text)); err != nil || set.NArg() > 0 || !(f.eps > 0) {
		return f, fmt.Errorf("the flags are %q; a case takes --metric, --mass, --points and a positive --eps", text)
	}
	return f, nil
}

// straightProblem is a distance along straight lines: between two clouds or, if they are empty,
// between the problem's images.
type straightProblem struct {
	a, b   tsgpu.Cloud
	metric tsgpu.Metric
	eps    float64
}

// loadDistance reads the two sides of an emd case, or makes them up.
func (c Case) loadDistance(ctx context.Context) (p problem, err error) {
	f, err := parseFlags(c.Flags)
	if err != nil {
		return p, err
	}
	s := &straightProblem{metric: tsgpu.Metric(cmp.Or(f.metric, points.L2)), eps: f.eps}
	if f.points || isRecipe(c.First) || listsPoints(ctx, c.First) {
		if s.a, err = s.loadCloud(ctx, c.First, f.mass, 1); err == nil {
			s.b, err = s.loadCloud(ctx, c.Second, f.mass, 2)
		}
		return problem{straight: s}, err
	}
	if f.metric == points.L2 {
		p.straight = s
	} else if f != (distanceFlags{metric: f.metric, eps: tsgpu.DefaultEps}) || f.metric != "" && f.metric != points.L1 {
		return p, fmt.Errorf("%s: images are measured by l1 with no other flag, or by l2", c.Name)
	}
	if p.a, err = loadImage(ctx, c.First); err == nil {
		p.b, err = loadImage(ctx, c.Second)
	}
	return p, err
}

func listsPoints(ctx context.Context, path string) bool {
	claimed, _ := format.Read(ctx, format.File(path), pointfiles.Formats, func(s *format.Source) (bool, error) {
		return format.ReadText(s, func(l *format.Lines) (bool, error) { return pointfiles.Claims(l), nil })
	})
	return claimed // the reader of images reports a file that cannot be read
}

func (s *straightProblem) loadCloud(ctx context.Context, source, mass string, seed uint64) (tsgpu.Cloud, error) {
	if isRecipe(source) {
		return cook(source, seed)
	}
	set, err := pointfiles.Read(ctx, format.File(source), pointfiles.Options{Mass: mass})
	if err != nil {
		return tsgpu.Cloud{}, err
	}
	if set.Geographic {
		s.metric = tsgpu.GreatCircle
	}
	return tsgpu.Cloud{Name: source, Dim: set.Dimension, Coordinates: set.Coordinates, Masses: set.Mass}, nil
}

func (p problem) solveStraight(ctx context.Context, options tsgpu.Options) (*tsgpu.Result, error) {
	s := p.straight
	if options.Eps = s.eps; s.a.Dim == 0 {
		return tsgpu.EuclideanEMD(ctx, p.a, p.b, tsgpu.EMDOptions{Options: options})
	}
	return tsgpu.EMDPoints(ctx, s.a, s.b, tsgpu.PointOptions{Options: options, Metric: s.metric})
}

// writePointsFile states a problem for drivers/points.py: a line of JSON with the metric and the
// dimension, and then as native float64s each point's demand and coordinates.
func writePointsFile(path string, p problem) error {
	pair, err := p.points()
	if err != nil {
		return err
	}
	head, err := json.Marshal(map[string]any{"metric": pair.Metric, "dim": pair.Dim})
	if err != nil {
		return err
	}
	data, err := binary.Append(append(head, '\n'), binary.NativeEndian, slices.Concat(pair.Demand, pair.Coordinates))
	if err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o600)
}

// points lists a straight problem's points. Those of images are the pixels, with the mass that both share cancelled.
func (p problem) points() (points.Pair, error) {
	if s := p.straight; s.a.Dim > 0 {
		return points.NewPair(points.Cloud(s.a), points.Cloud(s.b), string(s.metric), true)
	}
	a, b := p.a, p.b
	demand, err := raster.Demand(raster.Image(a), raster.Image(b))
	pair := points.Pair{Metric: points.L2, Dim: len(a.Shape), Demand: demand}
	for pixel := range demand {
		for _, extent := range slices.Backward(a.Shape) {
			pair.Coordinates, pixel = append(pair.Coordinates, float64(pixel%extent)), pixel/extent
		}
	}
	return pair, err
}
