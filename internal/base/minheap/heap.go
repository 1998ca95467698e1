// Package minheap is a priority queue. container/heap would box every item.
package minheap

// Heap hands out its items by rising key. The zero value is empty.
type Heap[T any] struct{ entries []entry[T] }

type entry[T any] struct {
	key  float64
	item T
}

// Len returns the number of items.
func (h *Heap[T]) Len() int { return len(h.entries) }

// Push adds an item.
func (h *Heap[T]) Push(key float64, item T) {
	h.entries = append(h.entries, entry[T]{})
	h.raise(len(h.entries)-1, entry[T]{key, item})
}

// Pop removes an item of least key. The heap must not be empty.
func (h *Heap[T]) Pop() (key float64, item T) {
	last := len(h.entries) - 1
	least, hole := h.entries[0], 0
	for child := 1; child < last; child = 2*hole + 1 {
		if child+1 < last && h.entries[child+1].key < h.entries[child].key {
			child++
		}
		h.entries[hole], hole = h.entries[child], child
	}
	h.raise(hole, h.entries[last])
	h.entries = h.entries[:last]
	return least.key, least.item
}

func (h *Heap[T]) raise(hole int, e entry[T]) {
	for hole > 0 && e.key < h.entries[(hole-1)/2].key {
		h.entries[hole], hole = h.entries[(hole-1)/2], (hole-1)/2
	}
	h.entries[hole] = e
}
