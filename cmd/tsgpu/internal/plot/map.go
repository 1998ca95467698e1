package plot

import (
	"cmp"
	"errors"
	"image/color"
	"io"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/tsgpu/tsgpu/network"
)

const (
	mapSide      = 720  // points, along the longer side
	mapInset     = 34   // room for the marks and names at the rim
	namedNodes   = 60   // a map with more has no room for names and amounts
	markedNodes  = 2000 // with more sources and sinks, their marks would hide the flow
	strokeBatch  = 512  // edges in one path: the rasteriser is slow on very short and very long ones
	visibleShare = 1e-4 // of the largest flow: less is left out, as an inexact flow has traces everywhere
)

// Map is a flow on a graph whose nodes have places.
type Map struct {
	Title string
	Graph *network.Graph
	// X runs east and Y north. A node without a place has NaN, and is left out with its edges.
	X, Y         []float64
	Label        func(node int) string
	Demand, Flow []float64
}

// movement is the flow on an edge, turned to be positive.
type movement struct {
	from, to      int
	amount, share float64 // share is of the largest amount
}

// movements returns the flows large enough to draw, the smallest first.
func movements(g *network.Graph, flow []float64) []movement {
	return movementsOf(edgeMoves(g, flow))
}

func edgeMoves(g *network.Graph, flow []float64) iter.Seq[network.Move] {
	return func(yield func(network.Move) bool) {
		from, to, _ := g.Columns()
		for e, f := range flow {
			if !yield(network.Move{From: int(from[e]), To: int(to[e]), Amount: f}) {
				return
			}
		}
	}
}

func movementsOf(moves iter.Seq[network.Move]) (list []movement) {
	largest := 0.0
	for m := range moves {
		largest = max(largest, math.Abs(m.Amount))
	}
	for m := range moves {
		if size := math.Abs(m.Amount); size > visibleShare*largest {
			if m.Amount < 0 {
				m.From, m.To = m.To, m.From
			}
			list = append(list, movement{m.From, m.To, size, size / largest})
		}
	}
	slices.SortStableFunc(list, func(a, b movement) int { return cmp.Compare(a.amount, b.amount) })
	return list
}

func largestMagnitude(values []float64) (largest float64) {
	for _, v := range values {
		largest = max(largest, math.Abs(v))
	}
	return largest
}

// Write draws the edges in grey, the flow over them, and the sources and sinks.
func (m Map) Write(w io.Writer, format Format) error {
	places, size := m.project()
	if places == nil {
		return errors.New("no node has coordinates")
	}
	return render(w, format, m.Title, size.X, size.Y+labelHeight, func(c draw.Canvas) {
		for node := range places {
			places[node] = places[node].Add(c.Min)
		}
		s := sheet{m, c, places}
		s.drawEdges()
		s.drawFlow()
		s.drawTerminals()
		if m.small() {
			s.drawNames()
		}
	})
}

func (m Map) small() bool { return m.Graph.Nodes() <= namedNodes }

func (m Map) placed(node int) bool {
	return math.Abs(m.X[node]) <= math.MaxFloat64 && math.Abs(m.Y[node]) <= math.MaxFloat64
}

// project scales the coordinates, both axes alike, to points on a sheet of the returned size.
func (m Map) project() (places []vg.Point, size vg.Point) {
	west, east, south, north := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for node := range m.X {
		if m.placed(node) {
			west, east, south, north = min(west, m.X[node]), max(east, m.X[node]), min(south, m.Y[node]), max(north, m.Y[node])
		}
	}
	if west > east {
		return nil, size
	}
	rim := vg.Point{X: mapInset, Y: mapInset}
	if m.small() {
		rim.X *= 2 // names are wide
	}
	reach := cmp.Or(max(east/2-west/2, north/2-south/2), 1) // halves cannot overflow
	offset := func(x, y float64) vg.Point {
		return vg.Point{X: vg.Length((x/2 - west/2) / reach), Y: vg.Length((y/2 - south/2) / reach)}.Scale(mapSide - 2*rim.X)
	}
	drawn := offset(east, north)
	size = vg.Point{X: max(drawn.X+2*rim.X, 0.7*mapSide), Y: drawn.Y + 2*rim.Y}
	places = make([]vg.Point, len(m.X))
	for node := range places {
		places[node] = offset(m.X[node], m.Y[node]).Add(size.Sub(drawn).Scale(0.5))
	}
	return places, size
}

// sheet is a Map being drawn.
type sheet struct {
	Map
	canvas draw.Canvas
	places []vg.Point
}

// pen returns the width of a plain edge: a crowded map needs a finer one.
func (s sheet) pen() vg.Length {
	return vg.Length(min(max(8/math.Pow(float64(s.Graph.Edges()+1), 0.3), 0.25), 1.5))
}

func (s sheet) drawEdges() {
	s.canvas.SetLineStyle(draw.LineStyle{Color: faint, Width: s.pen()})
	from, to, _ := s.Graph.Columns()
	var path vg.Path
	for e := range from {
		if s.placed(int(from[e])) && s.placed(int(to[e])) {
			path.Move(s.places[from[e]])
			path.Line(s.places[to[e]])
		}
		if len(path) >= 2*strokeBatch || e == len(from)-1 {
			s.canvas.Stroke(path)
			path = path[:0]
		}
	}
}

func (s sheet) drawFlow() {
	moves := slices.DeleteFunc(movements(s.Graph, s.Flow), func(m movement) bool {
		return !s.placed(m.from) || !s.placed(m.to)
	})
	for _, m := range moves {
		from, to := s.places[m.from], s.places[m.to]
		width, colour := s.pen()+vg.Length(m.share)*(2+2*s.pen()), flowRamp.at(m.share)
		stroke(s.canvas, colour, width, from, to)
		if head := 5 + 2.4*width; length(to.Sub(from)) > 2*head {
			arrowhead(s.canvas, colour, from.Add(to).Scale(0.5), to.Sub(from), head)
			if s.small() {
				s.drawAmount(m, head)
			}
		}
	}
	if len(moves) > 0 {
		corner := vg.Point{X: s.canvas.Max.X, Y: s.canvas.Max.Y - labelSize}
		s.canvas.FillText(textStyle(smallSize, draw.XRight, draw.YBottom),
			drawScale(s.canvas, corner, flowRamp, 0, largestMagnitude(s.Flow)), "flow")
	}
}

// drawAmount writes a flow's size beside its arrow.
func (s sheet) drawAmount(m movement, head vg.Length) {
	from, to := s.places[m.from], s.places[m.to]
	along := to.Sub(from)
	aside := vg.Point{X: -along.Y, Y: along.X}.Scale((head/2 + smallSize*0.7) / length(along))
	style := textStyle(smallSize, draw.XCenter, draw.YCenter)
	style.Color = flowRamp.at(0.5)
	s.canvas.FillText(style, from.Add(to).Scale(0.5).Add(aside), shortNumber(m.amount))
}

func (s sheet) drawTerminals() {
	var terminals []int
	for node, d := range s.Demand {
		if d != 0 && s.placed(node) {
			terminals = append(terminals, node)
		}
	}
	if len(terminals) > markedNodes {
		return
	}
	largest := largestMagnitude(s.Demand)
	radius := min(max(60/math.Sqrt(float64(len(terminals))), 1.5), 9)
	for _, node := range terminals {
		colour := supply
		if s.Demand[node] < 0 {
			colour = demand
		}
		s.mark(s.places[node], colour, vg.Length(radius*(0.3+0.7*math.Sqrt(math.Abs(s.Demand[node])/largest))))
	}
	key := vg.Point{X: s.canvas.Min.X, Y: s.canvas.Max.Y - labelSize}
	for i, name := range []string{"supply", "demand"} {
		at := key.Add(vg.Point{X: vg.Length(54 * i)})
		s.mark(at.Add(vg.Point{X: 4, Y: 3}), []color.NRGBA{supply, demand}[i], 4)
		s.canvas.FillText(textStyle(smallSize, draw.XLeft, draw.YBottom), at.Add(vg.Point{X: 12}), name)
	}
}

func (s sheet) mark(at vg.Point, colour color.Color, radius vg.Length) {
	s.canvas.DrawGlyphNoClip(draw.GlyphStyle{Color: white, Radius: radius * 1.2, Shape: draw.CircleGlyph{}}, at)
	s.canvas.DrawGlyphNoClip(draw.GlyphStyle{Color: colour, Radius: radius, Shape: draw.CircleGlyph{}}, at)
}

func (s sheet) drawNames() {
	for node, place := range s.places {
		if !s.placed(node) {
			continue
		}
		if s.Demand[node] == 0 {
			s.mark(place, faint, 3)
		}
		sin, cos := math.Sincos(s.openSide(node))
		style := textStyle(labelSize, draw.XAlignment(cos-1)/2, draw.YAlignment(sin-1)/2)
		at := place.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(labelSize))
		box := style.Rectangle(s.Label(node))
		at.X = min(max(at.X, -box.Min.X), s.canvas.Max.X+margin-box.Max.X) // on the page
		halo := style
		halo.Color = white
		for _, shift := range []vg.Point{{X: 1, Y: 1}, {X: 1, Y: -1}, {X: -1, Y: 1}, {X: -1, Y: -1}} {
			s.canvas.FillText(halo, at.Add(shift), s.Label(node))
		}
		s.canvas.FillText(style, at, s.Label(node))
	}
}

// openSide returns the angle in the middle of the widest gap between a node's edges.
func (s sheet) openSide(node int) (angle float64) {
	var angles []float64
	for e := range s.Graph.Edges() {
		edge := s.Graph.Edge(e)
		if other := edge.From + edge.To - node; (edge.From == node || edge.To == node) && s.placed(other) {
			along := s.places[other].Sub(s.places[node])
			angles = append(angles, math.Atan2(float64(along.Y), float64(along.X)))
		}
	}
	slices.Sort(angles)
	widest := 0.0
	for i, start := range angles {
		end := angles[0] + 2*math.Pi
		if i+1 < len(angles) {
			end = angles[i+1]
		}
		if end-start > widest {
			widest, angle = end-start, (start+end)/2
		}
	}
	return angle
}
