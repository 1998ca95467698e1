package server

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/pipe"
	"github.com/tsgpu/tsgpu/internal/base/fault"
)

// maxWhole is the largest count or seed: past it a float64 skips whole numbers.
const maxWhole = min(1<<53, math.MaxInt)

// request hands out each field of a call once. A field that is absent reads as
// its zero value. The first fault is kept for check, which comes before any work.
type request struct {
	fields pipe.Message
	fault  error
	report func(progress pipe.Message)
}

func (r *request) refuse(format string, args ...any) {
	r.fault = cmp.Or(r.fault, fault.Input(format, args...))
}

// check returns the first fault, or names a field that nothing asked for.
func (r *request) check() error {
	if r.fault == nil && len(r.fields) > 0 {
		return fmt.Errorf("the call has the unknown field %.40q", slices.Min(slices.Collect(maps.Keys(r.fields))))
	}
	return r.fault
}

func (r *request) has(name string) bool { return r.fields[name] != nil }

func take[T any](r *request, name, kind string) T {
	value, ok := r.fields[name].(T)
	if !ok && r.has(name) {
		r.refuse("%s must be %s", name, kind)
	}
	delete(r.fields, name)
	return value
}

func (r *request) text(name string) string    { return take[string](r, name, "a string") }
func (r *request) number(name string) float64 { return take[float64](r, name, "a number") }
func (r *request) flag(name string) bool      { return r.number(name) != 0 }

func (r *request) count(name string) int {
	n := r.number(name)
	if n < 0 || n > maxWhole || n != math.Trunc(n) {
		r.refuse("%s is %g; it must be a whole number that is not negative", name, n)
		return 0
	}
	return int(n)
}

func (r *request) array(name string) pipe.Array[float64] {
	return take[pipe.Array[float64]](r, name, "an array of numbers")
}

func (r *request) vector(name string) []float64 { return withAxes(r, name, r.array(name), 1).Values }

func (r *request) indices(name string) []int32 {
	return withAxes(r, name, take[pipe.Array[int32]](r, name, "an array of indices"), 1).Values
}

// withAxes returns an array that has so many axes: an empty one if it was absent or at fault.
func withAxes[T pipe.Element](r *request, name string, array pipe.Array[T], axes int) pipe.Array[T] {
	if len(array.Shape) == axes {
		return array
	}
	if array.Values != nil {
		r.refuse("%s must be %d-dimensional, not %d-dimensional", name, axes, len(array.Shape))
	}
	return pipe.Array[T]{Shape: make([]int, axes)}
}

// options reads the keywords that every call takes. As in the command, an eps of 0 asks for the optimum.
func (r *request) options() tsgpu.Options {
	o := tsgpu.Options{
		Eps: r.number("eps"), Threads: r.count("threads"), Seed: uint64(r.count("seed")),
		Backend: r.text("backend"), Method: tsgpu.Method(r.text("method")), Normalize: r.flag("normalize"),
	}
	o.Exact = o.Eps == 0
	if r.has("penalty") { // to the library, 0 would mean none
		if o.Penalty = r.number("penalty"); o.Penalty == 0 {
			r.refuse("the penalty is 0; it must be positive, or None")
		}
	}
	if r.has("time_limit") {
		if seconds := r.number("time_limit"); !(seconds > 0) {
			r.refuse("time_limit is %g; it must be a number of seconds above 0", seconds)
		} else if seconds < time.Duration(math.MaxInt64/2).Seconds() {
			o.TimeLimit = max(1, time.Duration(seconds*float64(time.Second)))
		}
	}
	if r.flag("progress") {
		o.Progress = func(p tsgpu.Progress) {
			r.report(pipe.Message{"iterations": float64(p.Iterations), "cost": p.Cost, "lower_bound": p.LowerBound})
		}
	}
	return o
}
