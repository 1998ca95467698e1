package tables

import (
	"fmt"
	"testing"

	"github.com/tsgpu/tsgpu/internal/format/formattest"
)

var tableCases = map[string]string{
	"":                                       "[]",
	"Jobs\n\na,b\n# x\nmy a.png, b.png,,\n":  `[{3 ["a" "b"]} {5 ["my a.png" "b.png"]}]`,
	"a;b\n\"x;\"\"y\"\"\";C:\\in, out.png\n": `[{1 ["a" "b"]} {2 ["x;\"y\"" "C:\\in, out.png"]}]`,
	"a.png b.png\n":                          `[{1 ["a.png" "b.png"]}]`,
	"a,b\n\"c,d\n":                           "!line 2…never closed",
}

func TestReadTable(t *testing.T) {
	for content, want := range tableCases {
		rows, err := ReadTable(t.Context(), formattest.Text(content))
		formattest.WantOutcome(t, want, err, func() string {
			var printed []string
			for _, row := range rows {
				printed = append(printed, fmt.Sprintf("{%d %q}", row.Line, row.Cells))
			}
			return fmt.Sprint(printed)
		})
	}
}
