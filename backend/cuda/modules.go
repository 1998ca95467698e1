package cuda

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudac"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/driver"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/nvrtc"
	"github.com/tsgpu/tsgpu/internal/ir"
)

//go:embed kernels.ptx
var embeddedPTX string

// embeddedKernels returns the names of the entry points in embeddedPTX.
var embeddedKernels = sync.OnceValue(func() map[string]bool {
	names := map[string]bool{}
	for _, rest := range strings.Split(embeddedPTX, ".entry ")[1:] {
		name, _, _ := strings.Cut(rest, "(")
		names[name] = true
	}
	return names
})

// module returns a module with all the plan's kernels: the embedded one if it will
// do, or else one compiled now.
func (d *device) module(plan *ir.Plan) (driver.Module, error) {
	if !slices.ContainsFunc(plan.Launches, func(l ir.Launch) bool { return !embeddedKernels()[l.Kernel.Name()] }) {
		return d.context.Module("", func() (string, error) { return embeddedPTX, nil })
	}
	source := Source(ir.As[backend.Plan](plan))
	return d.context.Module(cudac.Stamp(source), func() (string, error) {
		ptx, err := compileNow(source, d.gpu.Capability)
		if err != nil {
			return "", fmt.Errorf("program %s has kernels that are not built in: %w", plan.Name, err)
		}
		return ptx, nil
	})
}

func compileNow(source string, capability int) (string, error) {
	compiler, err := nvrtc.Find()
	if err != nil {
		return "", err
	}
	ptx, err := compiler.Compile(source, capability)
	return cudac.Stamp(source) + ptx, err
}
