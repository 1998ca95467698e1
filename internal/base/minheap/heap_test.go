package minheap

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPopsTheLeast(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var heap Heap[int]
	var held []int
	for range 5000 {
		if len(held) == 0 || random.IntN(5) < 3 {
			item := random.IntN(200)
			heap.Push(float64(item), item)
			held = append(held, item)
			continue
		}
		slices.Sort(held)
		if key, item := heap.Pop(); item != held[0] || key != float64(item) || heap.Len() != len(held)-1 {
			t.Fatalf("popped %d at key %g, want %d", item, key, held[0])
		}
		held = held[1:]
	}
}
