// Package nvrtc compiles CUDA C to PTX with NVIDIA's run-time compiler.
package nvrtc

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/dynlib"
)

// PathVariable is the environment variable that may hold the library's path.
const PathVariable = "TSGPU_NVRTC"

// libraryNames go from old to new, because a driver refuses PTX newer than itself.
var libraryNames = map[string][]string{
	"linux":   {"libnvrtc.so.11.2", "libnvrtc.so.12", "libnvrtc.so.13", "libnvrtc.so"},
	"windows": {"nvrtc64_112_0.dll", "nvrtc64_120_0.dll", "nvrtc64_130_0.dll"},
}

type program uintptr

type api struct {
	GetNumSupportedArchs func(count *int32) error                                                           `c:"nvrtcGetNumSupportedArchs"`
	GetSupportedArchs    func(capabilities *int32) error                                                    `c:"nvrtcGetSupportedArchs"`
	CreateProgram        func(p *program, source, name string, headers int32, contents, names **byte) error `c:"nvrtcCreateProgram"`
	CompileProgram       func(p program, count int32, options **byte) error                                 `c:"nvrtcCompileProgram"`
	GetProgramLogSize    func(p program, bytes *uint64) error                                               `c:"nvrtcGetProgramLogSize"`
	GetProgramLog        func(p program, log *byte) error                                                   `c:"nvrtcGetProgramLog"`
	GetPTXSize           func(p program, bytes *uint64) error                                               `c:"nvrtcGetPTXSize"`
	GetPTX               func(p program, ptx *byte) error                                                   `c:"nvrtcGetPTX"`
	DestroyProgram       func(p *program) error                                                             `c:"nvrtcDestroyProgram"`
	GetErrorString       func(code int32) *byte                                                             `c:"nvrtcGetErrorString"`
}

// Compiler is a loaded NVRTC.
type Compiler struct{ api api }

// Find loads the NVRTC that PathVariable names, or else one on the library search path.
func Find() (*Compiler, error) {
	if path := os.Getenv(PathVariable); path != "" {
		return Load(path)
	}
	for _, name := range libraryNames[runtime.GOOS] {
		if library, err := dynlib.Open(name); err == nil {
			return bind(library)
		}
	}
	return nil, errors.New("NVRTC is not installed: install the CUDA toolkit, or set " + PathVariable +
		" to the library's path")
}

// Load loads the NVRTC at a path.
func Load(path string) (*Compiler, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	library, err := dynlib.Open(path)
	if err != nil {
		return nil, fmt.Errorf("loading NVRTC: %w", err)
	}
	return bind(library)
}

func bind(library dynlib.Library) (*Compiler, error) {
	c := new(Compiler)
	err := library.Bind(&c.api, func(symbol string, code int32) error {
		return fmt.Errorf("%s: %s", symbol, dynlib.TextAt(c.api.GetErrorString(code)))
	})
	if err != nil {
		return nil, fmt.Errorf("NVRTC 11.2 or later is needed: %w", err)
	}
	return c, nil
}

// Compile returns PTX that a GPU of the compute capability (86 for 8.6) can run.
// It fuses no multiplication with an addition, so that x − clamp(x) is exactly 0
// where nothing is clamped, as it is on the other back ends.
func (c *Compiler) Compile(source string, capability int) (ptx string, err error) {
	target, err := c.target(capability)
	if err != nil {
		return "", err
	}
	var p program
	if err := c.api.CreateProgram(&p, source, "kernels.cu", 0, nil, nil); err != nil {
		return "", err
	}
	defer func() { err = cmp.Or(err, c.api.DestroyProgram(&p)) }()

	var pinner runtime.Pinner
	defer pinner.Unpin()
	var options []*byte
	for _, option := range []string{fmt.Sprint("--gpu-architecture=compute_", target), "--fmad=false", "--std=c++17"} {
		text := &append([]byte(option), 0)[0]
		pinner.Pin(text)
		options = append(options, text)
	}
	if err := c.api.CompileProgram(p, int32(len(options)), &options[0]); err != nil {
		log, logErr := output(p, c.api.GetProgramLogSize, c.api.GetProgramLog)
		if logErr != nil {
			return "", err
		}
		return "", fmt.Errorf("%w: %s", err, strings.TrimSpace(log))
	}
	return output(p, c.api.GetPTXSize, c.api.GetPTX)
}

// target returns the newest architecture that NVRTC knows and the GPU can run.
func (c *Compiler) target(capability int) (int, error) {
	var count int32
	if err := c.api.GetNumSupportedArchs(&count); err != nil {
		return 0, err
	}
	known := make([]int32, max(count, 1))
	if err := c.api.GetSupportedArchs(&known[0]); err != nil {
		return 0, err
	}
	best := 0
	for _, target := range known {
		if int(target) <= capability {
			best = max(best, int(target))
		}
	}
	if best == 0 {
		return 0, fmt.Errorf("this NVRTC is too new for a GPU of compute capability %d.%d", capability/10, capability%10)
	}
	return best, nil
}

func output(p program, size func(program, *uint64) error, get func(program, *byte) error) (string, error) {
	var bytes uint64
	if err := size(p, &bytes); err != nil {
		return "", err
	}
	text := make([]byte, bytes+1)
	err := get(p, &text[0])
	return dynlib.Text(text), err
}
