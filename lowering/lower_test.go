package lowering_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/internal/testing/backendtest"
	"github.com/tsgpu/tsgpu/lowering"
)

func randomMatrix(random *rand.Rand, layout ir.Layout, rows, cols graphops.Space) graphops.Matrix {
	return ir.As[graphops.Matrix](backendtest.RandomMatrix(random, layout, ir.Of(rows), ir.Of(cols)))
}

// randomProgram mixes spaces, precisions, scans, reductions and assignments that overwrite its own inputs.
func randomProgram(random *rand.Rand) (*graphops.Program, graphops.Values64) {
	spaces := []graphops.Space{graphops.Scalars, graphops.NewSpace("a", 5), graphops.NewSpace("b", 5)}
	p, values := graphops.NewProgram("random"), graphops.Values64{}
	pool := make([][]graphops.Expr, len(spaces))
	var variables []graphops.Variable
	for i := range 3 * len(spaces) {
		v := spaces[i%3].Variable(fmt.Sprint("x", i))
		if random.IntN(4) == 0 {
			v = spaces[i%3].Variable64(fmt.Sprint("x", i))
		}
		for range v.Space().Size() {
			values[v] = append(values[v], float64(random.Float32()))
		}
		variables, pool[i%3] = append(variables, v), append(pool[i%3], p.Load(v))
	}
	pick := func(space int) graphops.Expr { return pool[space][random.IntN(len(pool[space]))] }
	for range 25 {
		space, vector := random.IntN(3), 1+random.IntN(2)
		f := []func(a, b graphops.Expr) graphops.Expr{p.Add, p.Sub, p.Min}[random.IntN(3)]
		x := f(pick(space), pick(space*random.IntN(2)))
		if random.IntN(3) == 0 && space == 0 {
			x = p.Sum(pick(vector))
		} else if random.IntN(3) == 0 && space > 0 {
			x = p.Apply(randomMatrix(random, ir.Signed, spaces[space], spaces[vector]), pick(vector))
		} else if along, err := graphops.NewAxis(spaces[space], []int{5}, 0); random.IntN(4) == 0 && err == nil {
			x = []graphops.Expr{p.PrefixSum(along, x), p.RunningMin(along.Reversed(), pick(space), pick(0))}[random.IntN(2)]
		} else if random.IntN(4) == 0 {
			x = []graphops.Expr{p.Widen(x), p.Narrow(x)}[random.IntN(2)]
		}
		pool[space] = append(pool[space], x)
	}
	for i, v := range variables {
		if random.IntN(4) > 0 {
			p.Assign(v, pick(i%3*min(1, random.IntN(8))))
		}
	}
	return p, values
}

func TestLaunchesComputeWhatTheProgramDoes(t *testing.T) {
	for trial := range uint64(300) {
		seed := trial / 2 // the second plan of each comes from the cache
		program, want := randomProgram(rand.New(rand.NewPCG(seed, 0)))
		plan, err := lowering.Lower(program)
		if err != nil {
			t.Fatal(err)
		}
		got := graphops.Values64{}
		for v, data := range want {
			got[v] = data
		}
		for _, launch := range ir.Of(plan).Launches {
			checkNoRace(t, launch.Kernel)
			if err := backendtest.Raise(launch).RunOnTape64(got, 1); err != nil {
				t.Fatal(err)
			}
		}
		if err := program.RunOnTape64(want, 1); err != nil {
			t.Fatal(err)
		}
		for v := range want {
			if !slices.Equal(got[v], want[v]) {
				t.Fatalf("seed %d: %s is %v, not %v\n%v", seed, ir.Of(v).Name, got[v], want[v], plan)
			}
		}
	}
}

func checkNoRace(t *testing.T, kernel *ir.Kernel) {
	t.Helper()
	shared := map[int]bool{}
	for _, in := range kernel.Code {
		switch in.Op {
		case ir.Product, ir.Broadcast:
			shared[in.Buffer] = true
		case ir.Store, ir.Reduce:
			if shared[in.Buffer] {
				t.Fatalf("b%d is written while other rows read it:\n%v", in.Buffer, kernel)
			}
		}
	}
}

func TestChainFusesAndReusesBuffers(t *testing.T) {
	space := graphops.NewSpace("nodes", 4)
	m := randomMatrix(rand.New(rand.NewPCG(1, 1)), ir.Weighted, space, space)
	p := graphops.NewProgram("chain")
	x := p.Load(space.Variable("x"))
	for range 6 {
		x = p.Exp(p.Add(p.Apply(m, x), x))
	}
	p.Assign(graphops.Scalars.Variable("total"), p.Dot(x, x))
	plan, err := lowering.Lower(p)
	if err != nil {
		t.Fatal(err)
	}
	if len(ir.Of(plan).Launches) != 6 || len(ir.Of(plan).Temporaries) != 2 {
		t.Errorf("want 6 kernels and 2 temporaries:\n%v", plan)
	}
}

func TestMisuseIsAnError(t *testing.T) {
	a, b := graphops.NewSpace("a", 2), graphops.NewSpace("b", 2)
	p := graphops.NewProgram("mixed")
	p.Assign(a.Variable("z"), p.Add(p.Load(a.Variable("x")), p.Load(b.Variable("y"))))
	if _, err := lowering.Lower(p); err == nil {
		t.Error("adding vectors of two spaces was accepted")
	}
}
