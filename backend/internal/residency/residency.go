// Package residency shares what several programs use on one device.
package residency

// Table counts the open programs that use each thing on a device, so that
// they share one copy and the last to close frees it. The zero value is empty.
type Table[K comparable, V any] struct{ held map[K]*resident[V] }

type resident[V any] struct {
	value V
	users int
}

// Acquire returns the device's copy of key, made by create if there is none.
func (r *Table[K, V]) Acquire(key K, create func() (V, error)) (V, error) {
	if r.held[key] == nil {
		value, err := create()
		if err != nil {
			return value, err
		}
		if r.held == nil {
			r.held = map[K]*resident[V]{}
		}
		r.held[key] = &resident[V]{value: value}
	}
	r.held[key].users++
	return r.held[key].value, nil
}

// Has reports whether any program uses key.
func (r *Table[K, V]) Has(key K) bool { return r.held[key] != nil }

// Release undoes one Acquire, and reports whether the value is now to be freed.
func (r *Table[K, V]) Release(key K) (value V, unused bool) {
	held := r.held[key]
	if held.users--; held.users == 0 {
		delete(r.held, key)
	}
	return held.value, held.users == 0
}
