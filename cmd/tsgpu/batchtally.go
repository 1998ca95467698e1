package main

import (
	"errors"
	"fmt"
	"strconv"
	"sync"
)

// tally counts a shard's jobs by their outcome, those of earlier runs included.
type tally struct {
	Jobs      int `json:"jobs"`
	Solved    int `json:"solved"`
	Stopped   int `json:"stopped"`
	Failed    int `json:"failed"`
	Remaining int `json:"remaining"`
	Skipped   int `json:"skipped"`

	mu       sync.Mutex
	internal bool // some job failed through no fault of its input
}

func (t *tally) add(exit int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.Remaining--
	switch exit {
	case exitDone:
		t.Solved++
	case exitStopped:
		t.Stopped++
	default:
		t.Failed++
		t.internal = t.internal || exit != exitUsage
	}
}

func (t *tally) line() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return fmt.Sprintf("%d of %d jobs  %d failed", t.Jobs-t.Remaining, t.Jobs, t.Failed)
}

func (t *tally) rows() [][]string {
	rows := [][]string{{"jobs", strconv.Itoa(t.Jobs)}, {"solved", strconv.Itoa(t.Solved)}}
	if t.Skipped > 0 {
		rows[0][1] += fmt.Sprintf(" (%d from an earlier run)", t.Skipped)
	}
	for i, count := range []int{t.Stopped, t.Failed, t.Remaining} {
		if count > 0 {
			rows = append(rows, []string{[]string{"stopped", "failed", "remaining"}[i], strconv.Itoa(count)})
		}
	}
	return rows
}

func (t *tally) outcome() error {
	failed := fmt.Errorf("%s failed, and the results say why; mend the input and run again, or use --retry",
		counted(t.Failed, "job"))
	switch {
	case t.Remaining > 0:
		return exitError{exitStopped, errors.New("interrupted; run the same command to resume")}
	case t.internal:
		return exitError{exitFailure, failed}
	case t.Failed > 0:
		return exitError{exitUsage, failed}
	case t.Stopped > 0:
		return exitError{
			exitStopped, fmt.Errorf("%s stopped short of --eps; use --retry with a longer --time-limit",
				counted(t.Stopped, "job")),
		}
	}
	return nil
}
