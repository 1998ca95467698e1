package tsgpu

import (
	"errors"

	"github.com/tsgpu/tsgpu/internal/base/fault"
	"github.com/tsgpu/tsgpu/internal/graph/balance"
	"github.com/tsgpu/tsgpu/internal/solve"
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

// InfeasibleError proves that no flow within the limits routes the demand: more must leave a set of nodes
// than the arcs out of it can carry. It is an ErrInput, and VerifyCut checks it.
type InfeasibleError struct {
	// Amount is Supply − Capacity, the least that any flow within the limits leaves unrouted.
	Amount float64
	// Supply is what must leave the set: its demands, and the lower limits of the arcs into it.
	// Capacity is that of the arcs out of it.
	Supply, Capacity float64
	// Cut is the set, the supplying side of the bottleneck, in rising order.
	Cut []int
}

// Error gives the amounts and one of the nodes.
func (e *InfeasibleError) Error() string { return (*solve.Infeasible)(e).Error() }

// Unwrap returns ErrInput.
func (e *InfeasibleError) Unwrap() error { return ErrInput }

// UnboundedError proves that there is no least cost: a cycle has no capacity and costs less than nothing.
// It is an ErrInput, and VerifyCycle checks it.
type UnboundedError struct {
	// Cycle lists the arcs in order. Arc Cycle[i] leaves Nodes[i].
	Cycle, Nodes []int
	// Cost is that of one unit sent around.
	Cost float64
}

// Error gives the cost and one of the nodes.
func (e *UnboundedError) Error() string { return (*solve.Unbounded)(e).Error() }

// Unwrap returns ErrInput.
func (e *UnboundedError) Unwrap() error { return ErrInput }

// public returns an error from below as the type that this package promises for it.
func public(err error) error {
	if imbalance, ok := errors.AsType[*balance.Error](err); ok {
		return (*ImbalanceError)(imbalance)
	}
	if infeasible, ok := errors.AsType[*solve.Infeasible](err); ok {
		return (*InfeasibleError)(infeasible)
	}
	if unbounded, ok := errors.AsType[*solve.Unbounded](err); ok {
		return (*UnboundedError)(unbounded)
	}
	return err
}
