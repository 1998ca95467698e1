package cuda

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudac"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudatest"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/toolkit"
)

func TestEmbeddedPTXIsCurrent(t *testing.T) {
	if !strings.Contains(embeddedPTX, cudac.Stamp(cudac.Module(shippedKernels(t)))) {
		t.Error("kernels.ptx is stale: run go generate ./...")
	}
}

// A newer version or target would shut out drivers and GPUs that docs/gpu.md promises.
func TestEmbeddedPTXSuitsTheOldestDriverAndGPU(t *testing.T) {
	for _, line := range []string{".version 7.8", ".target sm_50", ".address_size 64"} {
		if !strings.Contains(embeddedPTX, "\n"+line+"\n") {
			t.Errorf("no line %q", line)
		}
	}
}

func TestEmbeddedPTXHasNoFloatAtomics(t *testing.T) {
	atomics := regexp.MustCompile(`\s(atom|red)\.\S+`).FindAllString(embeddedPTX, -1)
	if len(atomics) == 0 {
		t.Error("the reductions' counter was not found")
	}
	for _, atomic := range atomics {
		if !strings.HasSuffix(atomic, ".inc.u32") {
			t.Errorf("found%s", atomic)
		}
	}
}

func TestEmbeddedPTXAssemblesWithNoSpill(t *testing.T) {
	oldest, newest := cudatest.Tool(t, toolkit.OldestPtxas), cudatest.Tool(t, toolkit.NewestPtxas)
	for target, ptxas := range map[int]string{
		cudac.OldestCapability: oldest, 75: newest, 80: newest, 90: newest, newestTarget(t, newest): newest,
	} {
		t.Run(fmt.Sprint("sm_", target), func(t *testing.T) {
			t.Parallel()
			printed, err := exec.Command(ptxas, "--verbose", fmt.Sprint("--gpu-name=sm_", target), "kernels.ptx", "-o",
				os.DevNull).CombinedOutput()
			if err != nil {
				t.Fatalf("%v\n%s", err, printed)
			}
			functions := regexp.MustCompile(`properties for (\S+)\s+(.*)`).FindAllStringSubmatch(string(printed), -1)
			if len(functions) < len(embeddedKernels()) {
				t.Fatalf("ptxas reports on %d functions, of %d kernels", len(functions), len(embeddedKernels()))
			}
			for _, function := range functions {
				if function[2] != "0 bytes stack frame, 0 bytes spill stores, 0 bytes spill loads" {
					t.Errorf("%s: %s", function[1], function[2])
				}
			}
		})
	}
}

func newestTarget(t *testing.T, ptxas string) int {
	help, err := exec.Command(ptxas, "--help").Output()
	check(t, err)
	var targets []int
	for _, match := range regexp.MustCompile(`'sm_(\d+)'`).FindAllStringSubmatch(string(help), -1) {
		target, err := strconv.Atoi(match[1])
		check(t, err)
		targets = append(targets, target)
	}
	return slices.Max(targets)
}
