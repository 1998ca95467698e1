//go:build (amd64 || arm64) && !android && !nocuda

package dynlib

import (
	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"
)

// Supported reports whether this build can open libraries.
const Supported = true

// Open loads a library by its path, or by its name from the loader's search path.
func Open(name string) (Library, error) {
	handle, err := purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_LOCAL)
	return Library{handle}, err
}

// TextAt copies a string that a library owns.
func TextAt(start *byte) string { return unix.BytePtrToString(start) }

func (l Library) lookUp(symbol string) (uintptr, error) { return purego.Dlsym(l.handle, symbol) }

func register(function any, address uintptr) { purego.RegisterFunc(function, address) }
