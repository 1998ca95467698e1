package lowering

import (
	"fmt"
	"testing"

	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// scaling is y = c·x, on a space of its own. It also says how often its gorgonia graph has been built.
func scaling(size int, c float32, inPlace bool) (p *graphops.Program, y graphops.Variable, builds *int) {
	space := graphops.NewSpace(fmt.Sprint("space", size), size)
	x := space.Variable("x")
	if y = space.Variable("y"); inPlace {
		y = x
	}
	p, builds = graphops.NewProgram("scaling"), new(int)
	p.Assign(y, p.Mul(p.Load(x), p.Const(c)))
	build := ir.Of(p).Graph
	ir.Of(p).Graph = func() (ir.Graph, error) {
		*builds++
		return build()
	}
	return p, y, builds
}

func TestOnlyTheStructureCountsForTheCache(t *testing.T) {
	plans.recent, plans.old = nil, nil
	for _, c := range []struct {
		size     int
		factor   float32
		inPlace  bool
		compiles int
	}{{3, 2, false, 1}, {900, 2, false, 0}, {3, 4, false, 1}, {3, 2, true, 1}, {7, 2, true, 0}} {
		p, y, builds := scaling(c.size, c.factor, c.inPlace)
		plan, err := Lower(p)
		if err != nil {
			t.Fatal(err)
		}
		launch := ir.Of(plan).Launches[0]
		if *builds != c.compiles || launch.Space.Size != c.size || launch.Buffers[len(launch.Buffers)-1] != ir.Of(y) {
			t.Errorf("%+v was compiled %d times, to\n%v", c, *builds, plan)
		}
	}
}

func TestTheCacheIsBoundedAndKeepsWhatIsInUse(t *testing.T) {
	var c cache
	const each = cachedOperations / 10
	c.put("busy", &template{operations: each})
	for i := range 100 {
		c.put(fmt.Sprint(i), &template{operations: each})
		if c.get("busy") == nil || len(c.recent)+len(c.old) > 20 {
			t.Fatalf("after %d plans it holds %d and %d", i, len(c.recent), len(c.old))
		}
	}
	if c.put("huge", &template{operations: cachedOperations + 1}); c.get("huge") != nil || c.get("0") != nil {
		t.Error("it kept a plan that is too large, or long unused")
	}
}
