// Package anycpu spreads seeded trials over the back ends.
package anycpu

import (
	"math/rand/v2"

	"github.com/tsgpu/tsgpu/backend/cpu"
)

// Name returns one of this machine's back ends, by a seed.
func Name(seed uint64) string {
	names := cpu.Available()
	return names[rand.New(rand.NewPCG(seed, 11)).IntN(len(names))]
}
