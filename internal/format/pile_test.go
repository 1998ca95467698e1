package format

import (
	"slices"
	"testing"
)

func TestPileKeepsValuesAfterSharedChunks(t *testing.T) {
	want := make([]float64, 3<<20)
	want[5], want[2<<20], want[len(want)-1] = 1, 2, 3
	var values Pile
	for _, value := range want {
		values.Add(value)
	}
	if !slices.Equal(values.Joined(), want) {
		t.Error("the values changed")
	}
}
