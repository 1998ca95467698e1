package main

import (
	"bytes"
	"fmt"
	"io"
	"testing"

	"github.com/tsgpu/tsgpu/internal/base/memory"
)

// endlessEdges is a path that never ends.
type endlessEdges struct {
	bytes.Buffer
	nodes int
}

func (e *endlessEdges) Read(p []byte) (int, error) {
	for ; e.Len() < len(p); e.nodes++ {
		fmt.Fprintln(&e.Buffer, e.nodes, e.nodes+1, 1)
	}
	return e.Buffer.Read(p)
}

func TestAFileTooLargeForTheMachineEndsWithAMessage(t *testing.T) {
	p := newDesk(t).command("solve - --demand samples/depots.csv")
	p.Env = append(p.Env, memory.Variable+"=60")
	p.Stdin = io.LimitReader(struct{ io.Reader }{&endlessEdges{}}, 1<<30)
	p.expect(2, "the problem needs over", "TSGPU_MEMORY_MB allows 60 MB")
}
