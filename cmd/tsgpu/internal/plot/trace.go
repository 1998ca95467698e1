package plot

import (
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Trace is the course of a solve.
type Trace struct {
	Title   string
	Moments []Moment
}

// Moment holds the certified bounds at one time.
type Moment struct{ Seconds, Cost, LowerBound, Gap float64 }

// Write draws the bounds against time, and below them the gap.
func (t Trace) Write(w io.Writer, format Format) error {
	var costs, lowerBounds, gaps plotter.XYs
	end := 0.0
	for _, m := range t.Moments {
		end = max(end, m.Seconds)
		lowerBounds = append(lowerBounds, plotter.XY{X: m.Seconds, Y: m.LowerBound})
		if !math.IsInf(m.Cost, 0) {
			costs = append(costs, plotter.XY{X: m.Seconds, Y: m.Cost})
		}
		if m.Gap > 0 && !math.IsInf(m.Gap, 0) {
			gaps = append(gaps, plotter.XY{X: m.Seconds, Y: m.Gap})
		}
	}
	bounds, gap := newChart("Certified bounds", ""), newChart("Gap, while above 0", "seconds")
	bounds.Legend.Add("cost", addSteps(bounds, costs, supply))
	bounds.Legend.Add("lower bound", addSteps(bounds, lowerBounds, demand))
	bounds.Y.Max += (bounds.Y.Max - bounds.Y.Min) / 5 // room for the legend
	addSteps(gap, gaps, ink)
	if len(gaps) > 0 {
		gap.Y.Scale, gap.Y.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: 1}
		gap.Y.Min, gap.Y.Max = math.Pow(10, math.Floor(math.Log10(gap.Y.Min/1.1))),
			math.Pow(10, math.Ceil(math.Log10(gap.Y.Max*1.1)))
	}
	bounds.X.Min, bounds.X.Max, gap.X.Min, gap.X.Max = 0, end, 0, end
	return render(w, format, t.Title, 2*panelSide, 1.4*panelSide, func(c draw.Canvas) { drawCharts(c, bounds, gap) })
}

// addSteps adds points joined by steps, since a bound holds until the next one.
func addSteps(chart *plot.Plot, points plotter.XYs, colour color.Color) *plotter.Line {
	line := &plotter.Line{XYs: points, StepStyle: plotter.PostStep, LineStyle: draw.LineStyle{Color: colour, Width: 1.4}}
	if len(points) > 0 {
		chart.Add(line, &plotter.Scatter{
			XYs: points, GlyphStyle: draw.GlyphStyle{Color: colour, Radius: vg.Points(2), Shape: draw.CircleGlyph{}},
		})
	}
	return line
}
