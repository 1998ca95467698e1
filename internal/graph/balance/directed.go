package balance

import (
	"errors"
	"math"
)

// Directed is Demand for a directed graph, whose weak components are found only if they matter. Where the
// totals agree but a component's do not, the demand is returned: it is infeasible, and a cut will show why.
// Whole numbers whose totals agree are never scaled unasked.
func Directed(demand []float64, components func() ([]int32, int), normalize bool) ([]float64, error) {
	if !normalize && cancelsExactly(demand) {
		return demand, nil
	}
	component, count := components()
	balanced, err := Demand(demand, component, count, normalize)
	if _, apart := errors.AsType[*Error](err); apart {
		if together, failure := Demand(demand, nil, 1, normalize); failure == nil {
			return together, nil
		}
	}
	return balanced, err
}

func cancelsExactly(demand []float64) bool {
	var total, norm float64
	for _, d := range demand {
		if d != math.Trunc(d) {
			return false
		}
		total, norm = total+d, norm+math.Abs(d)
	}
	return total == 0 && norm < 0x1p53
}
