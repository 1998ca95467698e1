//go:build !(linux || windows) || !(amd64 || arm64) || android || nocuda

package dynlib

import "errors"

// Supported reports whether this build can open libraries.
const Supported = false

// Open fails in this build.
func Open(string) (Library, error) { return Library{}, errors.ErrUnsupported }

// TextAt has no library to read from in this build.
func TextAt(*byte) string { return "" }

func (Library) lookUp(string) (uintptr, error) { return 0, errors.ErrUnsupported }

func register(any, uintptr) {}
