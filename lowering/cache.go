package lowering

import (
	"encoding/binary"
	"fmt"
	"math"
	"sync"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// cachedOperations bounds each of the cache's two generations, by the operations of its programs.
// That is a few megabytes, and some fifty times what the deepest solve lowers.
const cachedOperations = 1 << 15

// plans is the process's cache.
var plans cache

// cache holds templates by their programs' structure. When the recent generation is full it
// becomes the old one, and whatever that held and was not asked for since is dropped.
type cache struct {
	sync.Mutex
	recent, old map[string]*template
	operations  int // in recent
}

func (c *cache) get(key string) *template {
	c.Lock()
	t, old := c.recent[key], c.old[key]
	c.Unlock()
	if t == nil && old != nil {
		t = old
		c.put(key, t)
	}
	return t
}

func (c *cache) put(key string, t *template) {
	c.Lock()
	defer c.Unlock()
	if t.operations > cachedOperations {
		return
	}
	if c.operations += t.operations; c.recent == nil || c.operations > cachedOperations {
		c.recent, c.old, c.operations = map[string]*template{}, c.recent, t.operations
	}
	c.recent[key] = t
}

// structure is a program taken apart: a key that says all that the passes look at, and what the
// key's numbers stand for. Names, sizes and data are not in the key.
type structure struct {
	key       string
	spaces    numbering[ir.Space]
	variables numbering[ir.Variable]
	matrices  numbering[ir.Matrix]
	lines     numbering[ir.Lines]
}

// numbering numbers things in the order that it first meets them.
type numbering[T any] struct {
	all    []*T
	number map[*T]int
}

func (n *numbering[T]) of(thing *T) int {
	number, met := n.number[thing]
	if !met {
		if n.number == nil {
			n.number = map[*T]int{}
		}
		number, n.number[thing], n.all = len(n.all), len(n.all), append(n.all, thing)
	}
	return number
}

func structureOf(program *ir.Dataflow) *structure {
	s, key := &structure{}, make([]byte, 0, 12*len(program.Operations))
	put := func(numbers ...int) {
		for _, n := range numbers {
			key = binary.AppendUvarint(key, uint64(n))
		}
	}
	s.spaces.of(ir.Scalars)
	s.lines.of(nil)
	put(len(program.Operations))
	for _, o := range program.Operations {
		put(int(o.Op), int(o.Function), ir.Words(o.Wide), s.spaces.of(o.Space), len(o.Inputs))
		put(o.Inputs...)
		switch o.Op {
		case ir.Const:
			key = binary.AppendUvarint(key, uint64(math.Float32bits(o.Constant)))
		case ir.Load:
			put(s.variables.of(o.Variable))
		case ir.Product:
			put(s.matrices.of(o.Matrix), int(o.Matrix.Layout))
		case ir.Scan:
			put(s.lines.of(o.Lines))
		}
	}
	for _, a := range program.Assignments {
		put(s.variables.of(a.Variable), a.Value)
	}
	s.key = string(key)
	return s
}

// template is a plan with numbers for its arguments, so it keeps none of a program's data alive.
// The temporaries are numbered after the program's variables.
type template struct {
	operations  int
	temporaries []temporary
	launches    []launch
}

type temporary struct {
	space int
	wide  bool
}

type launch struct {
	kernel            *ir.Kernel
	space, lines      int
	buffers, matrices []int
}

// templateOf abstracts the plan of the structure's program.
func (s *structure) templateOf(plan *ir.Plan, operations int) *template {
	t, buffers := &template{operations: operations}, numbering[ir.Variable]{}
	for _, v := range s.variables.all {
		buffers.of(v)
	}
	for _, v := range plan.Temporaries {
		buffers.of(v)
		t.temporaries = append(t.temporaries, temporary{s.spaces.of(v.Space), v.Wide})
	}
	for _, l := range plan.Launches {
		t.launches = append(t.launches, launch{
			kernel: l.Kernel, space: s.spaces.of(l.Space), lines: s.lines.of(l.Lines),
			buffers: mapped(l.Buffers, buffers.of), matrices: mapped(l.Matrices, s.matrices.of),
		})
	}
	return t
}

// planFrom fills a template with the structure's arguments, and new temporaries.
func (s *structure) planFrom(t *template, name string) *ir.Plan {
	plan := &ir.Plan{Name: name, Launches: make([]ir.Launch, len(t.launches))}
	for i, v := range t.temporaries {
		plan.Temporaries = append(plan.Temporaries,
			&ir.Variable{Name: fmt.Sprint("t", i), Space: s.spaces.all[v.space], Wide: v.wide})
	}
	buffers := append(s.variables.all[:len(s.variables.all):len(s.variables.all)], plan.Temporaries...)
	for i, l := range t.launches {
		plan.Launches[i] = ir.Launch{
			Kernel: l.kernel, Space: s.spaces.all[l.space], Lines: s.lines.all[l.lines],
			Buffers:  mapped(l.buffers, func(n int) *ir.Variable { return buffers[n] }),
			Matrices: mapped(l.matrices, func(n int) *ir.Matrix { return s.matrices.all[n] }),
		}
	}
	return plan
}

func mapped[From, To any](list []From, f func(From) To) []To {
	result := make([]To, len(list))
	for i, x := range list {
		result[i] = f(x)
	}
	return result
}
