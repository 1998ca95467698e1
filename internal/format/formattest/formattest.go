// Package formattest holds what the tests of all readers share.
package formattest

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/testing/testenv"
)

// Accepted reports whether a reader took its input, and checks the form of a refusal.
func Accepted(t *testing.T, err error) bool {
	t.Helper()
	if _, ok := errors.AsType[*format.Error](err); err != nil && !ok {
		t.Fatalf("%v is no *Error", err)
	}
	return err == nil
}

// AllFinite reports whether no value is NaN or infinite.
func AllFinite(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return !format.IsFinite(x) })
}

// Text returns an input of a name that tells nothing about its format.
func Text(content string) format.Input {
	return format.Input{Path: "in", Reader: strings.NewReader(content)}
}

// WantRefusal checks that err names the input and says all of parts.
func WantRefusal(t *testing.T, err error, parts ...string) {
	t.Helper()
	if fault, ok := errors.AsType[*format.Error](err); !ok || fault.File == "" {
		t.Fatalf("got %v, want an *Error that names the file and says %q", err, parts)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("%q does not say %q", err, part)
		}
	}
}

// WantOutcome compares a result with want, or, if want starts with "!", the error with the rest.
func WantOutcome(t *testing.T, want string, err error, got func() string) {
	t.Helper()
	if message, refused := strings.CutPrefix(want, "!"); refused {
		if err == nil {
			t.Fatalf("got %s, want a refusal that says %q", got(), message)
		}
		WantRefusal(t, err, strings.Split(message, "…")...)
	} else if err != nil {
		t.Fatal(err)
	} else if got() != want {
		t.Errorf("got %s, want %s", got(), want)
	}
}

// Gzipped returns content packed by gzip.
func Gzipped(content string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(content))
	w.Close()
	return out.String()
}

// Zstded returns content packed by zstd.
func Zstded(content string) string {
	w, _ := zstd.NewWriter(nil)
	defer w.Close()
	return string(w.EncodeAll([]byte(content), nil))
}

// NpyFile returns a .npy file with these fields in its header.
func NpyFile(kind, fortran, shape, data string) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", kind, fortran, shape)
	return format.NpyMagic + "\x01\x00" + string([]byte{byte(len(header)), 0}) + header + data
}

// SharedFile returns an input outside the repository, or skips the test.
func SharedFile(t *testing.T, name string) format.Input { return format.File(testenv.Shared(t, name)) }
