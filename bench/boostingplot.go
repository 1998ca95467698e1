package bench

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"

	"github.com/tsgpu/tsgpu/approx"
)

// WritePNG plots the rounds against ε, and the lemma's bound dashed. Runs that met their limit are left out.
func (b *boostingReport) WritePNG(w io.Writer) error {
	if len(b.Runs) == 0 {
		return errors.New("nothing was measured, so there is nothing to plot")
	}
	p := plot.New()
	p.Title.Text = fmt.Sprintf("%s, %d nodes: rounds taken (solid) and 4α²ln(2m)/ε² (dashed)", b.Family, b.Nodes)
	p.X.Label.Text, p.Y.Label.Text, p.Legend.Top = "ε", "rounds", true
	p.Add(plotter.NewGrid())
	for style, name := range approx.Names() {
		if err := b.addLines(p, name, style); err != nil {
			return err
		}
	}
	var ticks plot.ConstantTicks
	for _, run := range b.Runs {
		if tick := (plot.Tick{Value: run.Eps, Label: fmt.Sprint(run.Eps)}); !slices.Contains(ticks, tick) {
			ticks = append(ticks, tick)
		}
	}
	const margin, legendRoom = 1.2, 2.5
	p.X.Scale, p.X.Tick.Marker, p.X.Min, p.X.Max = plot.LogScale{}, ticks, p.X.Min/margin, p.X.Max*legendRoom
	p.Y.Scale, p.Y.Tick.Marker, p.Y.Min, p.Y.Max = plot.LogScale{}, plot.LogTicks{Prec: -1}, p.Y.Min/margin, p.Y.Max*margin
	picture, err := p.WriterTo(18*vg.Centimeter, 12*vg.Centimeter, "png")
	if err == nil {
		_, err = picture.WriteTo(w)
	}
	return err
}

func (b *boostingReport) addLines(p *plot.Plot, name string, style int) error {
	var taken, bounds plotter.XYs
	alpha := 0.0
	for _, run := range b.Runs {
		if run.Approximator != name {
			continue
		}
		alpha, bounds = run.Alpha, append(bounds, plotter.XY{X: run.Eps, Y: max(run.Bound, 1)})
		if run.Reached {
			taken = append(taken, plotter.XY{X: run.Eps, Y: max(float64(run.Rounds), 1)})
		}
	}
	if len(bounds) == 0 {
		return nil
	}
	line, points, lineErr := plotter.NewLinePoints(taken)
	bound, boundErr := plotter.NewLine(bounds)
	if err := errors.Join(lineErr, boundErr); err != nil {
		return err
	}
	colour := plotutil.DarkColors[style%len(plotutil.DarkColors)]
	line.Color, points.Color, bound.Color = colour, colour, colour
	points.Shape, bound.Dashes = plotutil.Shape(style), plotutil.Dashes(1)
	p.Add(line, points, bound)
	p.Legend.Add(fmt.Sprintf("%s, α = %s", name, figure(alpha)), line, points)
	return nil
}
