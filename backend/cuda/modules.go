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
	source := ""
	if slices.ContainsFunc(plan.Launches, func(l ir.Launch) bool { return !embeddedKernels()[l.Kernel.Name()] }) {
		source = Source(ir.As[backend.Plan](plan))
	}
	if module, loaded := d.modules[source]; loaded {
		return module, nil
	}
	ptx, err := embeddedPTX, error(nil)
	if source != "" {
		if ptx, err = compileNow(source, d.gpu.Capability); err != nil {
			return 0, fmt.Errorf("program %s has kernels that are not built in: %w", plan.Name, err)
		}
	}
	module, err := d.api.LoadPTX(ptx)
	if err == nil {
		d.modules[source] = module
	}
	return module, err
}

func compileNow(source string, capability int) (string, error) {
	compiler, err := nvrtc.Find()
	if err != nil {
		return "", err
	}
	ptx, err := compiler.Compile(source, capability)
	return cudac.Stamp(source) + ptx, err
}
