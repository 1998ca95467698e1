package tables

import (
	"slices"
	"testing"

	"github.com/tsgpu/tsgpu/internal/format/formattest"
)

func FuzzTable(f *testing.F) {
	for content := range tableCases {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		rows, err := ReadTable(t.Context(), formattest.Text(content))
		if formattest.Accepted(t, err) && slices.ContainsFunc(rows,
			func(row Row) bool { return row.Cells[len(row.Cells)-1] == "" }) {
			t.Errorf("got %v", rows)
		}
	})
}
