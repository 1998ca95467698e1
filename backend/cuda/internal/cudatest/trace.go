package cudatest

import "strings"

// The names of some events.
const (
	Upload      = "cuMemcpyHtoDAsync"
	Download    = "cuMemcpyDtoHAsync"
	GraphLaunch = "cuGraphLaunch"
	// Reclaimed means that a context was destroyed with something still in it.
	Reclaimed = "reclaimed"
)

// Event is a driver call, or a kernel that ran. Bytes are those allocated or copied
// or, for a kernel, those that it read plus those that it wrote, each counted once.
type Event struct {
	Name  string
	Bytes int
}

// IsCall reports whether the event is a driver call.
func (e Event) IsCall() bool { return strings.HasPrefix(e.Name, "cu") }

// IsKernel reports whether the event is a kernel.
func (e Event) IsKernel() bool { return !e.IsCall() && e.Name != Reclaimed }

// IsTransfer reports whether the event is a copy across the bus.
func (e Event) IsTransfer() bool { return e.Name == Upload || e.Name == Download }

// Trace is events in order.
type Trace []Event

// Where returns the events that pass a test.
func (t Trace) Where(test func(Event) bool) (kept Trace) {
	for _, e := range t {
		if test(e) {
			kept = append(kept, e)
		}
	}
	return kept
}

// Count returns the number of events with a name.
func (t Trace) Count(name string) int {
	return len(t.Where(func(e Event) bool { return e.Name == name }))
}

// Bytes sums the events' bytes.
func (t Trace) Bytes() (total int) {
	for _, e := range t {
		total += e.Bytes
	}
	return total
}
