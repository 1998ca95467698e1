package paper

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/compute"
	"github.com/tsgpu/tsgpu/internal/paper/mwround"
	"github.com/tsgpu/tsgpu/mw"
	"github.com/tsgpu/tsgpu/network"
)

// ErrDevice is wrapped by the errors that are the device's fault, not the input's.
var ErrDevice = errors.New("device failure")

const (
	// firstBatch is the fewest rounds in a Run. Later ones add an eighth to the rounds so
	// far, which bounds the idle rounds that follow a trial's end.
	firstBatch = 4
	// batchEntries caps the work of a Run at some tens of milliseconds.
	batchEntries = 1 << 24
	// roundOverhead is a round's fixed cost, in matrix entries.
	roundOverhead = 1 << 12
)

// deviceLoop boosts a linear approximator with whole rounds on the device. Its
// coordinates are the oracle's y.
type deviceLoop struct {
	graph     *network.Graph
	alpha     float64
	session   *compute.Session
	oracle    oracle
	variables variables
	round     backend.Program
}

func newDeviceLoop(session *compute.Session, g *network.Graph, o oracle, alpha float64, fixedStep bool) *deviceLoop {
	l := &deviceLoop{
		graph: g, alpha: alpha, session: session, oracle: o, variables: newVariables(o.edges()),
	}
	l.round = l.session.Compile(roundProgram("paper", l.variables, o, fixedStep))
	return l
}

func (l *deviceLoop) close() { l.session.Release(l.round) }

func (l *deviceLoop) run(ctx context.Context, t trial) (outcome, error) {
	s, v := l.session, l.variables
	l.begin(t)
	var o outcome
	longest := max(batchEntries/(l.oracle.entries()+roundOverhead), 1)
	for o.status == mw.Stopped && o.rounds < t.maxRounds && ctx.Err() == nil && s.Err() == nil {
		batch := min(firstBatch+o.rounds/8, longest, t.maxRounds-o.rounds)
		s.Set(v.steps, 0)
		s.Run(l.round, batch)
		steps := int(s.Get(v.steps))
		o.rounds += steps
		if s.Get(v.unsolved) == 0 {
			o.status = mw.Solved
		} else if steps < batch {
			o.status = mw.OracleFailed
			o.rounds++
		}
	}
	o.weights = l.read(nil, v.weights)
	for _, sum := range l.oracle.sums() {
		o.sum = l.read(o.sum, sum)
	}
	if t.start != nil {
		floats.Add(o.sum, t.start)
	}
	o.slope = l.oracle.slope(o.sum)
	if s.Err() != nil {
		return o, fmt.Errorf("%w: %w", ErrDevice, s.Err())
	}
	return o, nil
}

// begin sets the state from the start in float64, which clears what float32 has let drift.
func (l *deviceLoop) begin(t trial) {
	s, v := l.session, l.variables
	slope, length := make([]float64, l.graph.Edges()), 0.0
	if t.start != nil {
		slope, length = l.oracle.slope(t.start), 1
	}
	l.oracle.pose(s, t)
	for _, sum := range l.oracle.sums() {
		s.Write(sum, make([]float32, sum.Space().Size()))
	}
	s.Write(v.state.Load, narrow(slope, 1))
	s.Set(v.state.Top, floats.Norm(slope, math.Inf(1)))
	s.Set(v.state.Linear, -floats.Dot(weighted(l.graph, t.routing), slope)/t.guess)
	s.Set(v.state.Length, length)
	s.Set(v.eps, t.eps)
	s.Set(v.beta, mwround.Beta(t.eps, l.alpha))
}

// read appends a variable to values.
func (l *deviceLoop) read(values []float64, v graphops.Variable) []float64 {
	data := make([]float32, v.Space().Size())
	l.session.Read(v, data)
	for _, x := range data {
		values = append(values, float64(x))
	}
	return values
}
