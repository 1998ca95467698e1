// Package fault gives errors the kinds that the root package promises, wherever they arise.
package fault

import (
	"errors"
	"fmt"
)

// The kinds of failure, for errors.Is.
var (
	ErrInput    = errors.New("invalid input")
	ErrBackend  = errors.New("back end failure")
	ErrRejected = errors.New("certificate rejected")
)

type kindError struct{ kind, cause error }

func (e kindError) Error() string   { return e.cause.Error() }
func (e kindError) Unwrap() []error { return []error{e.kind, e.cause} }

// Of gives an error a kind without adding to its message.
func Of(kind, cause error) error { return kindError{kind, cause} }

// Input formats an ErrInput.
func Input(format string, args ...any) error { return Of(ErrInput, fmt.Errorf(format, args...)) }
