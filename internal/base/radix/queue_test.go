package radix

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBitsKeepsOrder(t *testing.T) {
	keys := []float64{math.Inf(-1), -1e300, -1, -5e-324, 0, 5e-324, 1, 1 + 0x1p-52, math.MaxFloat64, math.Inf(1)}
	for i := 1; i < len(keys); i++ {
		if Bits(keys[i-1]) >= Bits(keys[i]) {
			t.Errorf("%g is not below %g", keys[i-1], keys[i])
		}
	}
}

func TestQueueAgreesWithAList(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var q Queue
	for name, step := range map[string]func() float64{
		"ties":      func() float64 { return float64(rng.IntN(3)) },
		"real":      rng.Float64,
		"wide":      func() float64 { return math.Pow(10, 60*rng.Float64()-30) },
		"last bits": func() float64 { return 0x1p-48 * float64(rng.IntN(100)) },
	} {
		q.Drain(func(int32) {})
		var keys, waiting []float64
		last := -20.0
		for range 5000 {
			if rng.IntN(9) < 5 {
				key := last + step()
				q.Push(key, int32(len(keys)))
				keys, waiting = append(keys, key), append(waiting, key)
				continue
			}
			item, ok := q.Pop()
			if ok != (len(waiting) > 0) {
				t.Fatalf("%s: Pop says %v with %d waiting", name, ok, len(waiting))
			}
			if !ok {
				continue
			}
			if last = slices.Min(waiting); keys[item] != last {
				t.Fatalf("%s: got %v, want %v", name, keys[item], last)
			}
			i := slices.Index(waiting, last)
			waiting = slices.Delete(waiting, i, i+1)
		}
	}
}

func TestKeyBelowTheLastComesNext(t *testing.T) {
	var q Queue
	q.Push(5, 0)
	q.Push(6, 1)
	q.Pop()
	q.Push(1, 2)
	if item, _ := q.Pop(); item != 2 {
		t.Errorf("got item %d, want 2", item)
	}
}
