package plot

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// How streamlines are laid, lengths in points.
const (
	flowCells     = 64   // the flow is averaged down to this, which hides the lattice's staircase
	lineSpacing   = 7    // no two lines share a square of this size
	lineStep      = 1.5  // short enough to look curved
	shortestLine  = 32   // a shorter one that runs into another is only clutter
	arrowInterval = 70   // a long line gets several heads
	stillFraction = 0.01 // of the strongest flow: less is not drawn
)

// tracer lays evenly spaced streamlines of a flow over a panel.
type tracer struct {
	right, down field
	size        vg.Point
	strongest   vg.Length
	owners      map[[2]int]int // which line crosses each square
}

// drawStreamlines draws lines along the flow, wider where more mass moves.
func drawStreamlines(c draw.Canvas, right, down field) {
	t := tracer{right: right.shrink(flowCells), down: down.shrink(flowCells), size: c.Size(), owners: map[[2]int]int{}}
	seeds := t.seeds()
	if len(seeds) == 0 {
		return
	}
	t.strongest = length(t.flow(seeds[0]))
	for id, seed := range seeds {
		if _, taken := t.owners[square(seed)]; taken {
			continue
		}
		behind, metBehind := t.follow(id, seed, -lineStep)
		ahead, metAhead := t.follow(id, seed, lineStep)
		slices.Reverse(behind)
		line := slices.Concat(behind, []vg.Point{seed}, ahead)
		if alone := !metBehind && !metAhead; float64(len(line))*lineStep >= shortestLine || alone && len(line) > 3 {
			t.draw(c, line)
			continue
		}
		for _, p := range line {
			delete(t.owners, square(p))
		}
	}
}

// seeds returns the centres of the squares, strongest flow first.
func (t *tracer) seeds() []vg.Point {
	var seeds []vg.Point
	for y := vg.Length(lineSpacing) / 2; y < t.size.Y; y += lineSpacing {
		for x := vg.Length(lineSpacing) / 2; x < t.size.X; x += lineSpacing {
			seeds = append(seeds, vg.Point{X: x, Y: y})
		}
	}
	slices.SortStableFunc(seeds, func(a, b vg.Point) int { return cmp.Compare(length(t.flow(b)), length(t.flow(a))) })
	return seeds
}

func square(p vg.Point) [2]int { return [2]int{int(p.X / lineSpacing), int(p.Y / lineSpacing)} }

// flow returns the flow at a point measured from the panel's bottom left.
func (t *tracer) flow(p vg.Point) vg.Point {
	x, y := float64(p.X/t.size.X), float64(1-p.Y/t.size.Y)
	return vg.Point{X: vg.Length(t.right.sample(x, y)) * t.size.X, Y: -vg.Length(t.down.sample(x, y)) * t.size.Y}
}

// follow walks from p, against the flow if step < 0, until the flow fades, turns
// back, leaves the panel or meets another line.
func (t *tracer) follow(id int, p vg.Point, step vg.Length) (line []vg.Point, met bool) {
	var last vg.Point
	for range int((t.size.X + t.size.Y) / lineStep) {
		flow := t.flow(p)
		if length(flow) <= stillFraction*t.strongest || flow.Dot(last) < 0 {
			break
		}
		p, last = p.Add(flow.Scale(step/length(flow))), flow
		if p.X < 0 || p.Y < 0 || p.X > t.size.X || p.Y > t.size.Y {
			break
		}
		if owner, taken := t.owners[square(p)]; taken && owner != id {
			return line, true
		}
		t.owners[square(p)] = id
		line = append(line, p)
	}
	return line, false
}

func (t *tracer) draw(c draw.Canvas, line []vg.Point) {
	const stride = 3 // points drawn at one width
	for i := 0; i < len(line)-1; i += stride {
		piece := slices.Clone(line[i:min(i+stride+1, len(line))])
		for j := range piece {
			piece[j] = piece[j].Add(c.Min)
		}
		stroke(c, ink, t.width(line[i]), piece...)
	}
	heads := 1 + int(float64(len(line))*lineStep/arrowInterval)
	for head := range heads {
		p := line[len(line)*(2*head+1)/(2*heads)]
		arrowhead(c, ink, p.Add(c.Min), t.flow(p), 3.2+1.8*t.width(p))
	}
}

func (t *tracer) width(p vg.Point) vg.Length {
	return vg.Length(0.2 + 1.5*math.Pow(min(float64(length(t.flow(p))/t.strongest), 1), 0.7))
}
