package paper

import (
	"context"

	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/paper/linear"
	"github.com/tsgpu/tsgpu/network"
)

// Programs returns sample rounds that between them have every kernel of this booster.
func Programs() []*graphops.Program {
	programs, err := samplePrograms()
	if err != nil {
		panic(err) // the samples take no input
	}
	return programs
}

func samplePrograms() (programs []*graphops.Program, err error) {
	g, err := network.FromEdges([]network.Edge{{From: 0, To: 1, Weight: 1}, {From: 1, To: 2, Weight: 2}})
	if err != nil {
		return nil, err
	}
	add := func(name string, o oracle) {
		programs = append(programs,
			roundProgram(name, newVariables(o.edges()), o, false),
			roundProgram(name+"-fixed-step", newVariables(o.edges()), o, true))
	}
	var levels []linear.Level
	var operator *linear.Operator
	// The top level has a kernel of its own, and all those below it share theirs.
	for _, name := range []string{"paper-one-level", "paper"} {
		levels = append(levels, linear.Level{Spread: linear.Identity(3), Cost: []float64{1, 1, 2}})
		if operator, err = linear.New(context.Background(), g, levels, true); err != nil {
			return nil, err
		}
		add(name, newFactored(operator))
	}
	o, err := newFolded(context.Background(), operator)
	if err != nil {
		return nil, err
	}
	add("paper-folded", o)
	return programs, nil
}
