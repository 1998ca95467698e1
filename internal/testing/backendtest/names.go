package backendtest

import (
	"math/rand/v2"

	"github.com/tsgpu/tsgpu/backend/cpu"
)

// AnyCPU returns one of this machine's back ends, by a seed.
func AnyCPU(seed uint64) string {
	names := cpu.Available()
	return names[rand.New(rand.NewPCG(seed, 11)).IntN(len(names))]
}
