package driver

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/dynlib"
)

// ErrNotInstalled means that the driver's library cannot be opened.
var ErrNotInstalled = errors.New("the NVIDIA driver is not installed")

// The status codes that callers tell apart.
const (
	OutOfMemory = 2
	StubLibrary = 34
	NoDevice    = 100
)

// Error is a driver call that failed.
type Error struct {
	Call string
	Code int32
	text string
}

func (e *Error) Error() string { return e.Call + ": " + e.text }

// Failed reports whether err comes from a driver call.
func Failed(err error) bool {
	_, failed := errors.AsType[*Error](err)
	return failed
}

// HasCode reports whether err comes from a call that returned the code.
func HasCode(err error, code int32) bool {
	failure, ok := errors.AsType[*Error](err)
	return ok && failure.Code == code
}

var loaded struct {
	sync.Mutex
	api *API
}

// Load opens the driver's library. It binds it once, and calls nothing.
func Load() (*API, error) {
	loaded.Lock()
	defer loaded.Unlock()
	if loaded.api != nil {
		return loaded.api, nil
	}
	name := "libcuda.so.1"
	if runtime.GOOS == "windows" {
		name = "nvcuda.dll"
	}
	library, err := dynlib.Open(name)
	if err != nil {
		return nil, fmt.Errorf("%w (%w)", ErrNotInstalled, err)
	}
	api, texts := new(API), new(errorTexts)
	if err := cmp.Or(library.Bind(texts, nil), library.Bind(api, texts.failure)); err != nil {
		return nil, fmt.Errorf("the NVIDIA driver is too old: %w", err)
	}
	loaded.api = api
	return api, nil
}

func (t *errorTexts) failure(symbol string, code int32) error {
	failure := &Error{Call: strings.TrimSuffix(symbol, "_v2"), Code: code, text: fmt.Sprint("error ", code)}
	var name, description *byte
	if t.Name(code, &name) == 0 && t.Description(code, &description) == 0 {
		failure.text = fmt.Sprintf("%s (%s)", dynlib.TextAt(name), dynlib.TextAt(description))
	}
	return failure
}
