package graphops

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/network"

	"gonum.org/v1/gonum/graph/formats/dot"

	"github.com/tsgpu/tsgpu/internal/ir"
)

func pathGraph(t *testing.T) Graph {
	t.Helper()
	g, err := network.FromEdges([]network.Edge{{From: 0, To: 1, Weight: 2}, {From: 2, To: 1, Weight: 4}})
	if err != nil {
		t.Fatal(err)
	}
	return NewGraph(g)
}

// The tape machine is every back end's oracle, so here it answers to arithmetic done on paper.
func TestTapeMachineOnAPath(t *testing.T) {
	g := pathGraph(t)
	potential := g.Nodes().Fixed("potential", []float32{5, 1, 0})
	p := NewProgram("path")
	slope := p.PerWeight(g, p.Gradient(g, p.Load(potential)))
	want := Values{}
	expect := func(space Space, x Expr, values ...float32) {
		v := space.Variable("same name")
		p.Assign(v, x)
		want[v] = values
	}
	expect(g.Edges(), slope, 2, -0.25)
	expect(g.Nodes(), p.Divergence(g, slope), 2, -1.75, -0.25)
	expect(g.Edges(), p.Clamp(slope, p.Const(0.5)), 0.5, -0.25)
	expect(g.Nodes(), p.Sign(p.Sub(p.Load(potential), p.Const(1))), 1, 0, -1)
	expect(g.Edges(), p.Exp(p.Mul(slope, p.Const(1000))), float32(math.Exp(ir.ExpHigh)), float32(math.Exp(ir.ExpLow)))
	expect(Scalars, p.Dot(slope, p.Weight(g)), 3)
	expect(Scalars, p.Largest(p.Neg(p.Weight(g))), -2)
	got := Values{}
	if err := p.RunOnTape(got, 1); err != nil {
		t.Fatal(err)
	}
	for v := range want {
		if !slices.Equal(got[v], want[v]) {
			t.Errorf("got %v, want %v", got[v], want[v])
		}
	}
}

func TestAssignmentsTakeEffectTogether(t *testing.T) {
	a, b := Scalars.Variable("a"), Scalars.Variable("b")
	p := NewProgram("fibonacci")
	p.Assign(a, p.Load(b))
	p.Assign(b, p.Add(p.Load(a), p.Load(b)))
	values := Values{b: {1}}
	if err := p.RunOnTape(values, 10); err != nil || values[a][0] != 55 {
		t.Errorf("got %v and error %v, want 55", values[a], err)
	}
}

func TestDOTShowsTheDataflow(t *testing.T) {
	space := NewSpace("nodes", 3)
	p := NewProgram("difference")
	p.Assign(space.Variable("z"), p.Sub(p.Load(space.Variable(`"x"`)), p.Const(2)))
	text := p.DOT()
	if _, err := dot.ParseString(text); err != nil || strings.Count(text, "->") != 3 ||
		!strings.Contains(text, `"2", shape=plain`) {
		t.Errorf("got %v for\n%s", err, text)
	}
}

func TestScansAndFloat64OnPaper(t *testing.T) {
	space := NewSpace("pixels", 6)
	x := space.Fixed("x", []float32{5, 1, 7, 0, 9, 2})
	down, _ := NewAxis(space, []int{2, 3}, 0)
	across, _ := NewAxis(space, []int{2, 3}, 1)
	p, want := NewProgram("scans"), Values64{}
	expect := func(v Variable, x Expr, values ...float64) {
		p.Assign(v, x)
		want[v] = values
	}
	expect(space.Variable("down"), p.PrefixSum(down, p.Load(x)), 5, 1, 7, 5, 10, 9)
	expect(space.Variable("back"), p.PrefixSum(across.Reversed(), p.Load(x)), 13, 8, 7, 11, 11, 2)
	expect(space.Variable("cone"), p.RunningMin(across, p.Load(x), p.Const(2)), 5, 1, 3, 0, 2, 2)
	sum := p.Add(p.Sum(p.Widen(p.Load(x))), p.Const(0x1p-40))
	expect(Scalars.Variable64("wide"), sum, 24+0x1p-40)
	expect(Scalars.Variable64("narrowed"), p.Narrow(sum), 24)
	expect(Scalars.Variable("assigned"), sum, 24)
	got := Values64{}
	if err := p.RunOnTape64(got, 1); err != nil {
		t.Fatal(err)
	}
	for v := range want {
		if !slices.Equal(got[v], want[v]) {
			t.Errorf("%s is %v, want %v", ir.Of(v).Name, got[v], want[v])
		}
	}
	if err := p.RunOnTape(Values{}, 1); err == nil || !strings.Contains(err.Error(), "RunOnTape64") {
		t.Errorf("float64 in float32 values: %v", err)
	}
	for _, shape := range [][]int{{}, {4}, {2, 2}, {-2, -3}, {6, 0}, {1, 1, 2, 3}} {
		if _, err := NewAxis(space, shape, 0); err == nil {
			t.Errorf("%v was taken for a box of 6", shape)
		}
	}
	if p.PrefixSum(down, p.Const(1)); p.Err() == nil || !strings.Contains(p.Err().Error(), "PrefixSum") {
		t.Errorf("a scan of a scalar: %v", p.Err())
	}
}
