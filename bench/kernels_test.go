package bench

import (
	"errors"
	"maps"
	"math"
	"testing"

	"github.com/tsgpu/tsgpu/network"

	"github.com/viterin/vek/vek32"

	"github.com/tsgpu/tsgpu/backend/cpu"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/compute"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/lowering"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// stateAfter runs the captured steps launch by launch, as the kernels are timed.
func stateAfter(t *testing.T, it *iteration) graphops.Values {
	device := must(cpu.OpenNamed(cpu.Available()[0], 1))
	defer device.Close()
	_, parts, err := it.compile(device)
	for v, data := range it.values {
		err = errors.Join(err, device.Write(v, data))
	}
	for i := range it.steps * len(parts) {
		err = errors.Join(err, parts[i%len(parts)].Run(1))
	}
	if err != nil {
		t.Fatal(err)
	}
	return must(readState(device, it.plan))
}

func TestBaselinesRunTheSameProgram(t *testing.T) {
	for _, family := range []Family{Lattice, Roads} {
		it := must(capture(t.Context(), must(family.generate(2500))))
		onTape, u := maps.Clone(it.values), newUnfused(it.plan)
		if err := compute.Raise(it.plan).RunOnTape(onTape, it.steps); err != nil {
			t.Fatal(err)
		}
		u.write(it.values)
		u.run(it.steps)
		distance := func(a, b []float32) float64 { return float64(vek32.ManhattanDistance(a, b)) }
		moved := false
		for v, want := range stateAfter(t, it) {
			change := distance(want, it.values[v])
			moved = moved || change > 0 && len(want) > 1
			if off := math.Max(distance(want, onTape[v]), distance(want, u.vector(ir.Of(v)))); !(off <= 0.05*change) {
				t.Errorf("%s: %s moves by %g, and a baseline is off by %g", family, ir.Of(v).Name, change, off)
			}
		}
		if !moved {
			t.Errorf("%s: the captured steps change no vector", family)
		}
	}
}

func TestTrafficCountsEachVectorAndEntryOnce(t *testing.T) {
	g := graphops.NewGraph(must(network.FromEdges([]network.Edge{{From: 0, To: 1}, {From: 1, To: 2}})))
	p, flow := graphops.NewProgram("test"), g.Edges().Variable("flow")
	p.Assign(flow, p.Mul(p.Load(flow), p.Add(p.Load(flow), p.Gradient(g, p.Load(g.Nodes().Variable("potential"))))))
	plan := ir.Of(must(lowering.Lower(p)))
	const flows, potentials, entries = 2, 3, 4
	if moved, held := traffic(plan.Launches[0]), workingSet(plan); moved != 4*(2*flows+potentials+entries) ||
		held != 4*(flows+potentials+entries) {
		t.Errorf("%d bytes moved and %d held", moved, held)
	}
}

func TestKernelsReportsEveryEngine(t *testing.T) {
	report := must(testRunner(t).runKernels(t.Context(), KernelOptions{Nodes: 900}))
	for _, p := range report.Problems {
		if len(p.Engines) < len(cpu.Available())+2 || len(p.Engines[0].Kernels) < 2 || !(p.StreamGBPerSecond > 0) {
			t.Errorf("got %+v", p)
		}
	}
	if len(report.Problems) != 2 {
		t.Errorf("got %d problems", len(report.Problems))
	}
}
