// Package balance is the rule by which a demand whose totals differ is scaled, or refused.
package balance

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/fault"
)

const (
	// roundingImbalance is the share of a component's supply by which its demand
	// may differ unasked: about what saving masses to six digits loses.
	roundingImbalance = 1e-6
	// residualImbalance is what scaling itself may leave, so it is left alone.
	residualImbalance = 0x1p-51
)

// Error reports a component whose supply and demand differ by more than rounding.
type Error struct {
	Node           int
	Supply, Demand float64
}

func (e *Error) Error() string {
	return fmt.Sprintf("supply is %g but demand is %g in the component of node %d", e.Supply, e.Demand, e.Node)
}

func (e *Error) Unwrap() error { return fault.ErrInput }

// sides are the totals of a component's supply and demand, both as magnitudes.
type sides struct{ supply, demand compensated.Sum }

func (s sides) balanced() bool {
	return math.Abs(s.supply.Value()-s.demand.Value()) <= residualImbalance*s.supply.Value()
}

// Demand returns the demand with the receiving side of each component scaled
// to match its supply. A nil component means that there is only one. The input
// is never changed, and is itself returned if every component balances.
func Demand(demand []float64, component []int32, components int, normalize bool) ([]float64, error) {
	return balanced(demand, component, components, normalize, slices.Clone)
}

// InPlace is Demand for one component, and scales the input itself.
func InPlace(demand []float64, normalize bool) ([]float64, error) {
	return balanced(demand, nil, 1, normalize, func(demand []float64) []float64 { return demand })
}

func balanced(
	demand []float64, component []int32, components int, normalize bool, writable func([]float64) []float64,
) ([]float64, error) {
	totals := make([]sides, max(components, 1))
	for c, run := range componentRuns(demand, component) {
		totals[c].add(run)
	}
	untouched := true
	for c, total := range totals {
		supply, wanted := total.supply.Value(), total.demand.Value()
		if !(supply+wanted <= math.MaxFloat64) {
			return nil, notFiniteError(demand)
		}
		if total.balanced() {
			continue
		}
		rounding := math.Abs(supply-wanted) <= roundingImbalance*supply
		if supply == 0 || wanted == 0 || !rounding && !normalize {
			return nil, &Error{Node: nodeWithDemand(demand, component, c), Supply: supply, Demand: wanted}
		}
		untouched = false
	}
	if untouched {
		return demand, nil
	}
	demand = writable(demand)
	for c, run := range componentRuns(demand, component) {
		if total := totals[c]; !total.balanced() {
			scaleReceivers(run, total.supply.Value(), total.demand.Value())
		}
	}
	return demand, nil
}

// componentRuns cuts the demand into stretches that lie in one component each.
func componentRuns(demand []float64, component []int32) iter.Seq2[int32, []float64] {
	return func(yield func(int32, []float64) bool) {
		if component == nil {
			yield(0, demand)
			return
		}
		for first, end := 0, 0; first < len(demand); first = end {
			for end < len(demand) && component[end] == component[first] {
				end++
			}
			if !yield(component[first], demand[first:end]) {
				return
			}
		}
	}
}

// positivePart is max(x, 0) with no branch: signs of demands are as good as random.
func positivePart(x float64) float64 {
	bits := math.Float64bits(x)
	return math.Float64frombits(bits &^ uint64(int64(bits)>>63))
}

// add keeps its running totals in registers, which a compensated.Sum would not.
func (s *sides) add(demand []float64) {
	var supply, supplyLost, wanted, wantedLost, lost float64
	for _, d := range demand {
		positive := positivePart(d)
		supply, lost = compensated.TwoSum(supply, positive)
		supplyLost += lost
		wanted, lost = compensated.TwoSum(wanted, positive-d)
		wantedLost += lost
	}
	s.supply.Add(supply)
	s.supply.Add(supplyLost)
	s.demand.Add(wanted)
	s.demand.Add(wantedLost)
}

// scaleReceivers multiplies the negative values by supply/wanted.
func scaleReceivers(demand []float64, supply, wanted float64) {
	factor := supply / wanted
	inRange := factor >= 0x1p-1022 && factor <= math.MaxFloat64
	for v, d := range demand {
		positive := positivePart(d)
		if inRange {
			demand[v] = positive + (d-positive)*factor
		} else {
			demand[v] = positive + (d-positive)/wanted*supply
		}
	}
}

func nodeWithDemand(demand []float64, component []int32, c int) int {
	for v, d := range demand {
		if d != 0 && (component == nil || int(component[v]) == c) {
			return v
		}
	}
	return 0
}

// Finite returns an ErrInput unless the magnitudes of the demand have a finite sum.
func Finite(demand []float64) error {
	total := 0.0
	for _, d := range demand {
		total += math.Abs(d)
	}
	if !(total <= math.MaxFloat64) {
		return notFiniteError(demand)
	}
	return nil
}

func notFiniteError(demand []float64) error {
	for v, d := range demand {
		if math.IsNaN(d) || math.IsInf(d, 0) {
			return fault.Input("node %d has demand %g; demands must be finite", v, d)
		}
	}
	return fault.Input("the total demand overflows float64; scale the demands down")
}
