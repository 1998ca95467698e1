package cpu

import (
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/backend/cpu/internal/render"
	"github.com/tsgpu/tsgpu/internal/catalog"
	"github.com/tsgpu/tsgpu/internal/ir"
	"github.com/tsgpu/tsgpu/lowering"
)

func TestEveryShippedProgramHasCodeOnEveryBackEnd(t *testing.T) {
	var plans []backend.Plan
	vector := map[string]bool{}
	for _, program := range catalog.Programs() {
		plan, err := lowering.Lower(program)
		if err != nil {
			t.Fatal(err)
		}
		plans = append(plans, plan)
		for _, launch := range ir.Of(plan).Launches {
			if render.HasVectorForm(launch.Kernel) {
				vector[launch.Kernel.Name()] = true
			}
		}
	}
	for set, opening := range map[string]string{"go": "func ", "avx2": "TEXT ·", "avx512": "TEXT ·", "neon": "TEXT ·"} {
		code, err := Source(set, plans...)
		if err != nil {
			t.Fatal(err)
		}
		for name := range vector {
			if count := strings.Count(code, "\n"+opening+name+strings.ToUpper(set)); count != 1 {
				t.Errorf("%s shows %s %d times", set, name, count)
			}
		}
	}
}
