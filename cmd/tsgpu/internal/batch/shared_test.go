package batch

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
)

func TestSharedPreparesOnceAndLetsGo(t *testing.T) {
	var prepared atomic.Int32
	shared := NewShared(func(name string) (string, error) {
		prepared.Add(1)
		return name, nil
	})
	names := []string{"a", "b", "a", "a", "b", "c"}
	for _, name := range names {
		shared.Expect(name)
	}
	err := Each(t.Context(), len(names), 4, func(_ context.Context, i int) error {
		if got, err := shared.Take(names[i]); err != nil || got != names[i] {
			return errors.New("wrong value for " + names[i])
		}
		return nil
	})
	if err != nil || prepared.Load() != 3 || len(shared.entries) != 0 {
		t.Errorf("got %v, %d preparations and %d values kept", err, prepared.Load(), len(shared.entries))
	}
}

func TestEachStopsAtAnError(t *testing.T) {
	cause, calls := errors.New("disk full"), 0
	err := Each(t.Context(), 10, 1, func(_ context.Context, i int) error {
		if calls++; i == 2 {
			return cause
		}
		return nil
	})
	if !errors.Is(err, cause) || calls != 3 {
		t.Errorf("got %v after %d calls", err, calls)
	}
}
