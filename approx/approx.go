// Package approx holds the dual-only approximators of Zuzic's "A Simple Boosting
// Framework for Transshipment", and the interface for writing another.
package approx

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/tsgpu/tsgpu/internal/base/unionfind"
	"github.com/tsgpu/tsgpu/network"
)

// Approximator is a dual-only α-approximator on one graph.
type Approximator interface {
	// Alpha returns α, which is finite and at least 1.
	Alpha() float64
	// Query fills potential with a φ that changes across each edge by at most its
	// weight and has ⟨demand, φ⟩ ≥ OPT(demand)/α. The demand sums to zero, up to
	// rounding. Query must not change it, nor keep either slice.
	Query(demand, potential []float64) error
}

// Builder makes an approximator for a connected graph with positive weights. The
// same seed must give the same approximator.
//
// A solve calls it for each piece that is left after presolve. A piece has its own
// node numbers, so a Builder must work from g alone.
type Builder func(ctx context.Context, g *network.Graph, seed uint64) (Approximator, error)

// ErrGuarantee is wrapped by the error for an approximator that is caught breaking its contract.
var ErrGuarantee = errors.New("the approximator breaks its guarantee")

var builtIn = []struct {
	name  string
	build Builder
}{
	{"nets", Nets},
	{"mst", MST},
	{"spanner", Spanner(Nets)},
	{"emulator", Emulator(Nets)},
	{"sherman", Sherman},
	{"grid", Grid},
}

// Names returns the names of the built-in approximators.
func Names() (names []string) {
	for _, b := range builtIn {
		names = append(names, b.name)
	}
	return names
}

// Named returns the built-in approximator of a name. The empty name is the default,
// which picks among them by their α on the graph.
func Named(name string) (Builder, error) {
	if name == "" {
		return suited, nil
	}
	for _, b := range builtIn {
		if name == b.name {
			return b.build, nil
		}
	}
	return nil, fmt.Errorf("unknown approximator %q; choose from %s", name, strings.Join(Names(), ", "))
}

// check refuses a graph that is outside a Builder's contract.
func check(g *network.Graph) error {
	if g == nil || !connected(g) {
		return fmt.Errorf("%w: an approximator needs a connected graph", network.ErrInvalid)
	}
	_, _, weight := g.Columns()
	for e, w := range weight {
		if w == 0 {
			return fmt.Errorf("%w: edge %d has weight 0; an approximator needs positive weights", network.ErrInvalid, e)
		}
	}
	return nil
}

func connected(g *network.Graph) bool {
	from, to, _ := g.Columns()
	sets, count := unionfind.New(g.Nodes()), g.Nodes()
	for e, u := range from {
		if sets.Join(u, to[e]) {
			count--
		}
	}
	return count == 1
}

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }
