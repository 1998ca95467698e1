package tsgpu

import (
	"errors"

	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/graph/balance"
)

// The kinds of failure, for errors.Is.
var (
	// ErrInput marks a problem or an option that is not valid.
	ErrInput = fault.ErrInput
	// ErrBackend marks a back end that is unavailable or has failed.
	ErrBackend = fault.ErrBackend
	// ErrRejected marks a certificate that does not hold.
	ErrRejected = fault.ErrRejected
)

// ImbalanceError reports a connected component whose supply and demand differ
// by more than rounding. It is an ErrInput.
type ImbalanceError struct {
	Node           int // a node of the component, with a demand that is not 0
	Supply, Demand float64
}

// Error names both totals and the node.
func (e *ImbalanceError) Error() string { return (*balance.Error)(e).Error() }

// Unwrap returns ErrInput.
func (e *ImbalanceError) Unwrap() error { return ErrInput }

// public returns an error from below as the type that this package promises for it.
func public(err error) error {
	if imbalance, ok := errors.AsType[*balance.Error](err); ok {
		return (*ImbalanceError)(imbalance)
	}
	return err
}
