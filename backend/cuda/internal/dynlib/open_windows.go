//go:build (amd64 || arm64) && !nocuda

package dynlib

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/windows"
)

// Supported reports whether this build can open libraries.
const Supported = true

// Open loads a library by its absolute path, or by its name from System32 or PATH.
// It never looks in the working directory, where anyone may have left a DLL.
func Open(name string) (Library, error) {
	if filepath.IsAbs(name) {
		return load(name, windows.LOAD_WITH_ALTERED_SEARCH_PATH)
	}
	library, err := load(name, windows.LOAD_LIBRARY_SEARCH_SYSTEM32)
	if err == nil {
		return library, nil
	}
	for _, dir := range filepath.SplitList(os.Getenv("PATH")) {
		if filepath.IsAbs(dir) {
			if library, err := Open(filepath.Join(dir, name)); err == nil {
				return library, nil
			}
		}
	}
	return Library{}, err
}

func load(name string, flags uintptr) (Library, error) {
	handle, err := windows.LoadLibraryEx(name, 0, flags)
	if err != nil {
		return Library{}, fmt.Errorf("%s: %w", name, err)
	}
	return Library{uintptr(handle)}, nil
}

// TextAt copies a string that a library owns.
func TextAt(start *byte) string { return windows.BytePtrToString(start) }

func (l Library) lookUp(symbol string) (uintptr, error) {
	return windows.GetProcAddress(windows.Handle(l.handle), symbol)
}

func register(function any, address uintptr) { purego.RegisterFunc(function, address) }
