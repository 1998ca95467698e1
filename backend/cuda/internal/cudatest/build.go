package cudatest

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudac"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/dynlib"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/toolkit"
	"github.com/tsgpu/tsgpu/internal/testing/testenv"
)

const libraryName = "libcuda.so.1"

// sources are embedded so that `go test` runs again when they change.
//
//go:embed standin
var sources embed.FS

var (
	commonFlags = []string{"-std=gnu++20", "-shared", "-fPIC", "-fcf-protection=none", "-Wl,-z,defs"}
	driverFlags = []string{"-O2", "-Wall", "-Werror", "-fno-semantic-interposition", "-Wl,-soname," + libraryName, "-ldl"}
	// kernelFlags make each access call the stand-in first, and keep a GPU's rounding.
	kernelFlags = []string{
		"-O1", "-fpeel-loops", "-fvisibility=hidden", "-fno-plt", "-ffp-contract=off", "-fno-math-errno",
		"-fsanitize=kernel-address", "--param=asan-instrumentation-with-call-threshold=0", "--param=asan-globals=1",
	}
	entryPoint = regexp.MustCompile(`__global__ void __launch_bounds__\(.*?\) (\w+)\(`)
)

// Tool returns the path of one of package toolkit's files.
func Tool(t testing.TB, name string) string {
	t.Helper()
	if !dynlib.Supported || runtime.GOOS != "linux" {
		t.Skip("needs a Linux build with CUDA")
	}
	path := filepath.Join(testenv.Root(t), name)
	if _, err := os.Stat(path); err != nil {
		testenv.Missing(t, "needs NVIDIA's tools: run %s", toolkit.Installer)
	}
	return path
}

// buildDriver returns the directory of the stand-in, which also holds its modules.
// The directory's name is a hash of all that goes into them.
func buildDriver(t testing.TB) string {
	t.Helper()
	header := Tool(t, toolkit.OldestHeader)
	hash := sha256.New()
	fmt.Fprint(hash, runtime.GOARCH, commonFlags, driverFlags, kernelFlags)
	names, err := fs.Glob(sources, "standin/*")
	check(t, err)
	for _, name := range names {
		text, err := sources.ReadFile(name)
		check(t, err)
		hash.Write(text)
	}
	dir := filepath.Join(testenv.Root(t), ".tools", "stand-in", fmt.Sprintf("%x", hash.Sum(nil)[:8]))
	build(t, filepath.Join(dir, libraryName), `#include "standin/standin.cc"`,
		append(driverFlags, "-isystem", filepath.Dir(header))...)
	return dir
}

// buildModule compiles CUDA C for the host, where the stand-in will look for it.
func buildModule(t testing.TB, dir, source string) {
	t.Helper()
	unit := "#include \"standin/dialect.h\"\n" + source
	for _, match := range entryPoint.FindAllStringSubmatch(source, -1) {
		unit += fmt.Sprintf("\nSTANDIN_ENTRY(%s)", match[1])
	}
	stamp := strings.Fields(cudac.Stamp(source))
	build(t, filepath.Join(dir, stamp[len(stamp)-1]+".so"), unit, append(kernelFlags, filepath.Join(dir, libraryName))...)
}

// build makes a library unless it exists. Other test processes may be making it too.
func build(t testing.TB, library, unit string, flags ...string) {
	t.Helper()
	if _, err := os.Stat(library); err == nil {
		return
	}
	include := t.TempDir()
	check(t, os.CopyFS(include, sources))
	check(t, os.MkdirAll(filepath.Dir(library), 0o755))
	partial := fmt.Sprint(library, ".", os.Getpid())
	compile(t, unit, append(append([]string{"-I", include, "-o", partial}, commonFlags...), flags...)...)
	check(t, os.Rename(partial, library))
}

func compile(t testing.TB, unit string, flags ...string) {
	t.Helper()
	compiler := exec.Command(testenv.Tool(t, "g++"), append([]string{"-x", "c++", "-", "-x", "none"}, flags...)...)
	compiler.Stdin = strings.NewReader(unit)
	if printed, err := compiler.CombinedOutput(); err != nil {
		t.Fatalf("g++: %v\n%s", err, printed)
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
