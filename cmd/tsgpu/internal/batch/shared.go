package batch

import "sync"

// Shared prepares a value once for all the jobs that name it, and lets it go
// after the last of them. Goroutines may share it.
type Shared[V any] struct {
	prepare func(name string) (V, error)
	mu      sync.Mutex
	entries map[string]*sharedEntry[V]
}

type sharedEntry[V any] struct {
	users int
	value func() (V, error)
}

// NewShared returns a Shared whose values come from prepare.
func NewShared[V any](prepare func(name string) (V, error)) *Shared[V] {
	return &Shared[V]{prepare: prepare, entries: map[string]*sharedEntry[V]{}}
}

// Expect announces one later call of Take.
func (s *Shared[V]) Expect(name string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.entry(name).users++
}

// Take returns the value, which the first caller prepares while the others wait.
func (s *Shared[V]) Take(name string) (V, error) {
	s.mu.Lock()
	entry := s.entry(name)
	if entry.users--; entry.users <= 0 {
		delete(s.entries, name)
	}
	s.mu.Unlock()
	return entry.value()
}

func (s *Shared[V]) entry(name string) *sharedEntry[V] {
	if s.entries[name] == nil {
		s.entries[name] = &sharedEntry[V]{value: sync.OnceValues(func() (V, error) { return s.prepare(name) })}
	}
	return s.entries[name]
}
