package matching

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
)

// Costs above hugeCost are scaled by hugeScale, so that sums of them stay finite.
const (
	hugeCost  = 0x1p900
	hugeScale = 0x1p-124
)

// quickEntries is the size up to which a pass over the costs is not worth interrupting.
const quickEntries = 1 << 16

// poll returns the context's error, once a pass has been over so many entries.
func poll(ctx context.Context, entries int) error {
	if entries <= quickEntries {
		return nil
	}
	return ctx.Err()
}

// matrix is a copy of the costs with no more rows than columns.
type matrix struct {
	rows, columns int
	transposed    bool
	scale         float64 // a power of two that the user's costs were multiplied by
	cost          []float64
	// Taking these from every row and column leaves no cost negative, and the
	// best matching the same. Column floors are 0 unless all columns are used.
	rowFloor, columnFloor []float64
}

func newMatrix(ctx context.Context, costs [][]float64) (*matrix, error) {
	largest, err := check(ctx, costs)
	if err != nil {
		return nil, err
	}
	m := &matrix{rows: len(costs), columns: len(costs[0]), scale: 1}
	if largest > hugeCost {
		m.scale = hugeScale
	}
	rowStride, columnStride := m.columns, 1
	if m.transposed = m.rows > m.columns; m.transposed {
		m.rows, m.columns = m.columns, m.rows
		rowStride, columnStride = 1, m.columns
	}
	m.cost = make([]float64, m.rows*m.columns)
	for i, row := range costs {
		if err := poll(ctx, i*len(row)); err != nil {
			return nil, err
		}
		for j, c := range row {
			m.cost[i*rowStride+j*columnStride] = c * m.scale
		}
	}
	return m, m.findFloors(ctx)
}

// check returns the largest finite magnitude among valid costs.
func check(ctx context.Context, costs [][]float64) (largest float64, err error) {
	if len(costs) == 0 || len(costs[0]) == 0 {
		return 0, errors.New("the cost matrix is empty")
	}
	for i, row := range costs {
		if err := poll(ctx, i*len(row)); err != nil {
			return 0, err
		}
		if len(row) != len(costs[0]) {
			return 0, fmt.Errorf("row %d has %d costs but row 1 has %d", i+1, len(row), len(costs[0]))
		}
		for j, c := range row {
			if math.IsNaN(c) || math.IsInf(c, -1) {
				return 0, fmt.Errorf("row %d, column %d is %g; a cost must be finite, or +Inf to forbid the pair", i+1, j+1, c)
			}
			if !math.IsInf(c, 1) {
				largest = max(largest, math.Abs(c))
			}
		}
	}
	return largest, nil
}

func (m *matrix) findFloors(ctx context.Context) error {
	m.rowFloor, m.columnFloor = make([]float64, m.rows), make([]float64, m.columns)
	for i := range m.rows {
		if err := poll(ctx, i*m.columns); err != nil {
			return err
		}
		if m.rowFloor[i] = slices.Min(m.row(i)); math.IsInf(m.rowFloor[i], 1) {
			return allForbidden(i, m.transposed)
		}
	}
	if m.rows < m.columns {
		return nil
	}
	m.columnFloor = slices.Repeat([]float64{math.Inf(1)}, m.columns)
	for i := range m.rows {
		if err := poll(ctx, i*m.columns); err != nil {
			return err
		}
		for j, c := range m.row(i) {
			m.columnFloor[j] = min(m.columnFloor[j], c-m.rowFloor[i])
		}
	}
	if j := slices.Index(m.columnFloor, math.Inf(1)); j >= 0 {
		return allForbidden(j, true)
	}
	return nil
}

func allForbidden(index int, isColumn bool) error {
	line := "row"
	if isColumn {
		line = "column"
	}
	return fmt.Errorf("%s %d cannot be matched: all its costs are infinite", line, index+1)
}

func (m *matrix) row(i int) []float64 { return m.cost[i*m.columns : (i+1)*m.columns] }

func (m *matrix) reduced(i, j int) float64 {
	return m.cost[i*m.columns+j] - m.rowFloor[i] - m.columnFloor[j]
}

// complete gives each row without a column the cheapest one still free.
func (m *matrix) complete(column []int) {
	taken := make([]bool, m.columns)
	for _, j := range column {
		if j >= 0 {
			taken[j] = true
		}
	}
	for i := range column {
		if column[i] >= 0 {
			continue
		}
		for j := range taken {
			if !taken[j] && (column[i] < 0 || m.reduced(i, j) < m.reduced(i, column[i])) {
				column[i] = j
			}
		}
		taken[column[i]] = true
	}
}

// totals returns a matching's cost, and the same in reduced costs.
func (m *matrix) totals(column []int) (cost, reduced float64) {
	var total compensated.Sum
	for i, j := range column {
		total.Add(m.row(i)[j])
		reduced += m.reduced(i, j)
	}
	return total.Value(), reduced
}

// bound returns the dual bound of a price on each column: every row pays for its
// cheapest, and the prices are refunded. Unless all columns are used, no price
// may be negative.
func (m *matrix) bound(price []float64) float64 {
	var total compensated.Sum
	for i := range m.rows {
		least, leastLost := math.Inf(1), 0.0
		for j, c := range m.row(i) {
			if sum, lost := compensated.TwoSum(c, price[j]); sum < least || sum == least && lost < leastLost {
				least, leastLost = sum, lost
			}
		}
		total.Add(least)
		total.Add(leastLost)
	}
	for _, p := range price {
		total.Add(-p)
	}
	return total.Value()
}
