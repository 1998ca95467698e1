// Package server answers the calls of the Python package, one at a time and with
// no state between them. Its requests and replies are messages of package pipe.
package server

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"runtime/debug"
	"sync"
	"time"

	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/pipe"
)

const (
	// pulse is the time between signs of life during a call. They carry its progress, wake
	// a caller whose read Ctrl-C cannot interrupt, and fail once the caller has died.
	pulse = 100 * time.Millisecond
	// rest is how long after a call its memory goes back to the system.
	rest = 3 * time.Second
	// bufferSize lets a small call pass in one read and one write.
	bufferSize = 64 << 10
)

type operation func(context.Context, *request) (pipe.Message, error)

// operations are the values of a request's field "op".
var operations = map[string]operation{
	"emd":       posing(poseImages),
	"pairs":     solvePairs,
	"points":    posing(poseClouds),
	"flow":      posing(poseGraph),
	"transport": solveTransport,
	"assign":    solveAssignment,
}

// Serve answers requests until the input ends. If the output fails it returns at
// once, without waiting for the solve that it cancels.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	ctx, cancel := context.WithCancelCause(ctx)
	s := &session{out: bufio.NewWriterSize(out, bufferSize), end: cancel}
	go func() { cancel(s.run(ctx, bufio.NewReaderSize(in, bufferSize))) }()
	<-ctx.Done()
	if err := context.Cause(ctx); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

type session struct {
	end     func(cause error)
	ballast ballast

	mu       sync.Mutex
	out      *bufio.Writer
	progress pipe.Message // of the call under way, or nil
	timer    *time.Timer  // of the next sign of life
}

func (s *session) run(ctx context.Context, in io.Reader) error {
	release := time.AfterFunc(rest, debug.FreeOSMemory)
	defer release.Stop()
	for ctx.Err() == nil {
		fields, err := pipe.Read(in)
		if errors.Is(err, io.EOF) {
			return err
		} else if err != nil {
			reply := failure(err)
			reply["last"] = 1.0
			s.finish(reply)
			return err
		}
		release.Stop()
		s.ballast.suit(fields)
		s.begin()
		s.finish(answer(ctx, &request{fields: fields, report: s.report}))
		release.Reset(rest)
	}
	return ctx.Err()
}

func (s *session) begin() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.progress = pipe.Message{"working": 1.0}
	if s.timer == nil {
		s.timer = time.AfterFunc(pulse, s.beat)
	}
	s.timer.Reset(pulse)
}

func (s *session) report(progress pipe.Message) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.progress != nil {
		maps.Copy(s.progress, progress)
	}
}

func (s *session) beat() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.progress != nil {
		s.send(s.progress)
		s.timer.Reset(pulse)
	}
}

func (s *session) finish(reply pipe.Message) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.progress = nil
	s.send(reply)
}

func (s *session) send(m pipe.Message) {
	if err := pipe.Write(s.out, m); err != nil {
		s.end(err)
	}
}

var errPanic = errors.New("internal error, please report it")

// answer turns every outcome into a reply, a panic included.
func answer(ctx context.Context, r *request) (reply pipe.Message) {
	defer func() {
		if cause := recover(); cause != nil {
			reply = failure(fmt.Errorf("%w: %v\n%s", errPanic, cause, debug.Stack()))
		}
	}()
	name := r.text("op")
	run := operations[name]
	if run == nil {
		return failure(fmt.Errorf("there is no operation %.40q", name))
	}
	reply, err := run(ctx, r)
	if err != nil {
		return failure(err)
	}
	return reply
}
