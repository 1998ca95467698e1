package server

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/pipe"
)

func encoded(t testing.TB, requests ...pipe.Message) []byte {
	t.Helper()
	var stream bytes.Buffer
	for _, request := range requests {
		if err := pipe.Write(bufio.NewWriter(&stream), request); err != nil {
			t.Fatal(err)
		}
	}
	return stream.Bytes()
}

// served returns the replies to a stream, without the signs of life, and how Serve ended.
func served(t *testing.T, stream []byte) (replies []pipe.Message, end error) {
	t.Helper()
	var out bytes.Buffer
	end = Serve(t.Context(), bytes.NewReader(stream), &out)
	for out.Len() > 0 {
		reply, err := pipe.Read(&out)
		if err != nil {
			t.Fatal(err)
		}
		if reply["working"] == nil {
			replies = append(replies, reply)
		}
	}
	return replies, end
}

func with(request, changes pipe.Message) pipe.Message {
	request = maps.Clone(request)
	maps.Copy(request, changes)
	return request
}

func floats(values ...float64) pipe.Array[float64] { return pipe.Vector(values) }
func indices(values ...int32) pipe.Array[int32]    { return pipe.Vector(values) }

func rows(count int, values ...float64) pipe.Array[float64] {
	return pipe.Array[float64]{Shape: []int{count, len(values) / count}, Values: values}
}

var (
	signals = pipe.Message{"op": "emd", "a": floats(1, 0, 0), "b": floats(0, 0, 3)}
	roads   = pipe.Message{
		"op": "flow", "nodes": 3.0, "tail": indices(0, 1), "head": indices(1, 2), "cost": floats(2, 3),
		"supply": floats(5, -1, -4),
	}
	stack = pipe.Message{"op": "pairs", "pairing": "within", "a": rows(3, 1, 0, 0, 0, 1, 0, 0, 0, 1)}
)

// problems have one of each kind that has views, with its optimum.
var problems = []struct {
	request pipe.Message
	cost    float64
}{
	{signals, 2},
	{with(signals, pipe.Message{"metric": "l2", "spacing": floats(3)}), 6},
	{roads, 22},
	{with(roads, pipe.Message{"directed": 1.0, "cost": floats(2, -3), "capacity": floats(5, 4)}), -2},
	{pipe.Message{"op": "points", "x": rows(2, 0, 0, 6, 8), "y": rows(1, 3, 4), "a": floats(1, 2)}, 5},
}

// viewOf returns the request for a view of a problem's answer.
func viewOf(t testing.TB, problem pipe.Message, view string) pipe.Message {
	t.Helper()
	reply := answer(t.Context(), &request{fields: maps.Clone(problem)})
	again := with(problem, pipe.Message{"view": view, "format": "svg", "positions": rows(3, 0, 0, 1, 0, 1, 1)})
	for name, value := range reply {
		again["answer_"+name] = value
	}
	return again
}

func TestAnAnswerCanBeSentBackForItsPlanAndPicture(t *testing.T) {
	for _, p := range problems {
		replies, err := served(t, encoded(t, p.request, viewOf(t, p.request, "plan"), viewOf(t, p.request, "picture")))
		if err != nil || slices.ContainsFunc(replies, func(m pipe.Message) bool { return m["error"] != nil }) {
			t.Fatalf("%v: %v, %v", p.request, replies, err)
		}
		planned := 0.0
		for i, amount := range replies[1]["amount"].(pipe.Array[float64]).Values {
			planned += amount * replies[1]["distance"].(pipe.Array[float64]).Values[i]
		}
		if math.Abs(replies[0]["cost"].(float64)-p.cost) > 1e-12 || math.Abs(planned-p.cost) > 1e-12 {
			t.Errorf("%v: the cost is %v and the plan's %g, not %g", p.request, replies[0]["cost"], planned, p.cost)
		}
		if !bytes.Contains(replies[2]["file"].(pipe.Array[byte]).Values, []byte("optimal")) {
			t.Errorf("%v: the picture has no title", p.request)
		}
	}
}

func TestPairsComeBackInTheirPlaces(t *testing.T) {
	for pairing, want := range map[string][]float64{
		"within": {0, 1, 2, 1, 0, 1, 2, 1, 0}, "along": {2, 1, 2}, "across": {2, 2, 0, 1, 1, 1, 0, 0, 2},
	} {
		request := with(stack, pipe.Message{"pairing": pairing, "b": rows(3, 0, 0, 1, 0, 0, 1, 1, 0, 0)})
		replies, _ := served(t, encoded(t, request))
		if got, _ := replies[0]["cost"].(pipe.Array[float64]); !slices.Equal(got.Values, want) {
			t.Errorf("%s: got %v", pairing, replies[0])
		}
	}
}

func TestABadCallIsRefusedAndTheNextIsAnswered(t *testing.T) {
	for mention, request := range map[string]pipe.Message{
		"no operation":        {"op": "fly"},
		"unknown field":       with(signals, pipe.Message{"stencil": 3.0}),
		"eps must be a num":   with(signals, pipe.Message{"eps": "small"}),
		"threads is 1.5":      with(signals, pipe.Message{"threads": 1.5}),
		"time_limit is 0":     with(signals, pipe.Message{"time_limit": 0.0}),
		"penalty is 0":        with(signals, pipe.Message{"penalty": 0.0}),
		"1-dimensional":       with(roads, pipe.Message{"supply": rows(1, 5, -1, -4)}),
		"3 values for 4":      with(roads, pipe.Message{"nodes": 4.0}),
		"there are 3 nodes":   with(roads, pipe.Message{"head": indices(1, 3)}),
		"images[8] has no":    with(stack, pipe.Message{"a": rows(2, 1, 0), "a_name": "images", "a_first": 7.0}),
		"pair 3000 images":    with(stack, pipe.Message{"a": rows(3000, make([]float64, 3000)...)}),
		"none of them empty":  with(stack, pipe.Message{"a": rows(1 << 30)}),
		"not one for this pr": with(viewOf(t, signals, "picture"), pipe.Message{"answer_flow": floats(1)}),
	} {
		replies, err := served(t, encoded(t, request, signals))
		if message, _ := replies[0]["message"].(string); !strings.Contains(message, mention) {
			t.Errorf("want %q, got %v", mention, replies[0])
		}
		if err != nil || replies[1]["cost"] != 2.0 {
			t.Errorf("after %q: %v, %v", mention, replies[1], err)
		}
	}
}

func TestABrokenStreamGetsALastWord(t *testing.T) {
	replies, err := served(t, append(encoded(t, signals), "import tsgpu\n"...))
	if err == nil || len(replies) != 2 || replies[1]["last"] == nil || replies[1]["message"] != err.Error() {
		t.Errorf("got %v, %v", replies, err)
	}
}

func TestServingEndsWhenTheCallerLeavesDuringACall(t *testing.T) {
	cancelled := make(chan struct{})
	operations["wait"] = func(ctx context.Context, r *request) (pipe.Message, error) {
		r.report(pipe.Message{"done": 7.0})
		<-ctx.Done()
		close(cancelled)
		return nil, ctx.Err()
	}
	defer delete(operations, "wait")
	replies, out := io.Pipe()
	stream, ended := encoded(t, pipe.Message{"op": "wait"}), make(chan error)
	go func() { ended <- Serve(t.Context(), bytes.NewReader(stream), out) }()
	for sign := (pipe.Message{}); sign["done"] != 7.0; {
		var err error
		if sign, err = pipe.Read(replies); err != nil || sign["working"] == nil {
			t.Fatalf("got %v, %v", sign, err)
		}
	}
	replies.Close()
	if err := <-ended; !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
	<-cancelled
}

func FuzzAnswer(f *testing.F) {
	f.Add(encoded(f, stack))
	f.Add(encoded(f, pipe.Message{"op": "transport", "a": floats(1, 2), "b": floats(2, 1), "costs": rows(2, 1, 2, 5, 1)}))
	f.Add(encoded(f, pipe.Message{"op": "assign", "costs": rows(2, 1, 2, 5, 1), "max_cost": 3.0}))
	for _, p := range problems {
		f.Add(encoded(f, with(p.request, pipe.Message{"eps": 0.1, "penalty": 1.0, "threads": 1.0})))
		f.Add(encoded(f, viewOf(f, p.request, "plan")))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		fields, err := pipe.Read(bytes.NewReader(stream))
		if err != nil {
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		reply := answer(ctx, &request{fields: fields, report: func(pipe.Message) {}})
		if message, _ := reply["message"].(string); strings.HasPrefix(message, errPanic.Error()) {
			t.Fatal(message)
		}
		in := bytes.NewReader(encoded(t, reply))
		if _, err := pipe.Read(in); err != nil || in.Len() > 0 {
			t.Errorf("the reply %v cannot be read: %v", reply, err)
		}
	})
}
