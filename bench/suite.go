package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"
)

const (
	// DefaultPeerLimit fits the whole suite into about a quarter of an hour.
	DefaultPeerLimit = 15 * time.Second
	// quickPeer seconds are given to every peer, and are cheap to repeat.
	quickPeer = 1
)

// SuiteOptions say which peers run, and for how long.
type SuiteOptions struct {
	Peers []string
	// Limit ends a peer's solve.
	Limit time.Duration
	// Patient lets a peer run on to the limit once another has beaten it.
	Patient bool
}

// suiteReport is the outcome of Suite.
type suiteReport struct {
	Machine hardware          `json:"machine"`
	Absent  map[string]string `json:"absent_peers,omitempty"`
	Cases   []caseReport      `json:"cases"`
	Groups  []groupReport     `json:"groups"`
}

// byMode holds a value for each way that tsgpu is run.
type byMode[T any] struct {
	Default   T `json:"default"`
	OneThread T `json:"one_thread"`
	Exact     T `json:"exact"`
}

func (m byMode[T]) list() []T { return []T{m.Default, m.OneThread, m.Exact} }

// caseReport holds every solver's measurement on one case.
type caseReport struct {
	Case
	Own   byMode[measurement]    `json:"tsgpu"`
	Peers map[string]measurement `json:"peers"`
	// L1, for images under l2, is tsgpu on the same images under l1.
	L1 measurement `json:"l1,omitzero"`
}

func (r Runner) runSuite(ctx context.Context, cases []Case, options SuiteOptions) (*suiteReport, error) {
	folder, err := os.MkdirTemp("", "tsgpu-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	report := &suiteReport{Machine: thisMachine()}
	field := race{
		SuiteOptions: options, repeats: r.Repeats, file: filepath.Join(folder, "problem"), winners: map[string]string{},
	}
	if field.commands, report.Absent, err = peerCommands(ctx, folder, options.Peers); err != nil {
		return nil, err
	}
	peers := field.order("")
	printSuiteHead(r.Table, report, peers)
	for _, c := range cases {
		p, err := c.load(ctx)
		if err != nil {
			return nil, err
		}
		if p.straight != nil {
			c.precision = densePrecision
		}
		row := caseReport{Case: c, Own: r.ownModes(ctx, c, !p.isTooLargeForDense())}
		if p.isEuclidean() {
			row.L1 = r.underL1(ctx, c)
		}
		if c.Unlisted && row.Own.Exact.finished() && !p.isTooLargeForDense() {
			c.Optimum, c.Unlisted = row.Own.Exact.Cost, false
			row.Own.Default, row.Own.OneThread = c.check(row.Own.Default), c.check(row.Own.OneThread)
		}
		row.Peers = field.run(ctx, c, p)
		if ctx.Err() != nil {
			break
		}
		report.Cases = append(report.Cases, row)
		printCase(r.Table, row, peers)
	}
	report.Groups = summarize(report.Cases)
	printGroups(r.Table, report.Groups)
	printAgainstL1(r.Table, report)
	return report, errors.Join(ctx.Err(), report.ownFailures())
}

func (r Runner) ownModes(ctx context.Context, c Case, exact bool) byMode[measurement] {
	modes := byMode[measurement]{
		Default:   c.check(r.own(ctx, job{Case: &c})),
		OneThread: c.check(r.own(ctx, job{Case: &c, Threads: 1})),
	}
	if exact {
		modes.Exact = c.check(r.own(ctx, job{Case: &c, Exact: true}))
	}
	return modes
}

func (s *suiteReport) ownFailures() (err error) {
	for _, c := range s.Cases {
		err = errors.Join(err, firstFailure(c.Name, append(c.Own.list(), c.L1)...))
	}
	return err
}

func firstFailure(name string, runs ...measurement) error {
	for _, m := range runs {
		if m.Failure != "" {
			return fmt.Errorf("%s: %s", name, m.Failure)
		}
	}
	return nil
}

// race runs the peers one after another, each for as long as it can still win.
type race struct {
	SuiteOptions
	repeats  int
	file     string
	commands map[string][]string
	winners  map[string]string // the latest in each group
}

// order lists the peers that can run, with a favourite first.
func (r race) order(favourite string) []string {
	var names []string
	for _, name := range slices.Concat([]string{favourite}, Peers) {
		if r.commands[name] != nil && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (r race) run(ctx context.Context, c Case, p problem) map[string]measurement {
	results := map[string]measurement{}
	if p.straight != nil {
		r.commands = densePeers(r.commands)
	}
	if len(r.commands) == 0 || p.isTooLargeForDense() {
		return results
	}
	factor, err := writePeerFile(r.file, p)
	if err != nil {
		for name := range r.commands {
			results[name] = measurement{Failure: err.Error()}
		}
		return results
	}
	best := r.Limit.Seconds()
	for _, name := range r.order(r.winners[c.Group]) {
		limit := r.Limit.Seconds()
		if !r.Patient {
			limit = min(limit, max(best, quickPeer))
		}
		contender := func(m measurement) bool { return m.Seconds < min(quickPeer, 2*best) }
		m := median(r.repeats, contender, func() measurement {
			m := measure(ctx, limit, append(slices.Clone(r.commands[name]), r.file))
			m.Cost /= factor
			m.LowerBound = m.Cost
			return c.check(m)
		})
		if m.finished() && m.Seconds < best {
			best, r.winners[c.Group] = m.Seconds, name
		}
		results[name] = m
	}
	return results
}
