package tables

import (
	"fmt"
	"testing"

	"github.com/tsgpu/tsgpu/internal/format/formattest"
)

var costCases = map[string]string{
	"4,-1,inf\n2,1e30,0\n":            "{[[4 -1 +Inf] [2 1e+30 0]] [1 2] [1 2 3]}",
	" 2\n 4 1 3\n 2\n":                "{[[4 1] [3 2]] [1 2] [1 2]}",
	"2\n4,1\n3,2\n":                   "{[[4 1] [3 2]] [1 2] [1 2]}",
	"2\n4\n1\n3\n2\n":                 "{[[4 1] [3 2]] [1 2] [1 2]}",
	"2\n4\n1\n":                       "{[[2] [4] [1]] [1 2 3] [1]}",
	"7\n":                             "{[[7]] [1] [1]}",
	";saw;weld\nAnn;4,5;1\nBob;3;2\n": "{[[4.5 1] [3 2]] [Ann Bob] [saw weld]}",
	"a,b,c\nAnn,4,1,0\nBob,3,2,0\n":   "{[[4 1 0] [3 2 0]] [Ann Bob] [a b c]}",
	"Ann,1,2\nBob,3,2\n":              "{[[1 2] [3 2]] [Ann Bob] [1 2]}",
	"worker,1,2\n7,4,1\n8,3,2\n":      "{[[4 1] [3 2]] [7 8] [1 2]}",
	"3\n1 2 3\n4 5 6\n":               "!3 × 3…cut short",
	"1\n1 2\n":                        "!line 2…more than",
	"1000000000000\n1 2\n":            "!line 1…limit",
	"1,nan\n2,3\n":                    "!row 1, column 2",
	"1,,2\n2,3,4\n":                   "!row 1, column 2…missing",

	formattest.NpyFile("<i2", "False", "1, 2", "\x01\x00\xff\xff"): "{[[1 -1]] [1] [1 2]}",
	formattest.NpyFile("|u1", "False", "2,", "\x01\x02"):           "!two axes",
}

func TestCosts(t *testing.T) {
	for content, want := range costCases {
		t.Run(content, func(t *testing.T) {
			costs, err := ReadCosts(t.Context(), formattest.Text(content))
			formattest.WantOutcome(t, want, err, func() string { return fmt.Sprint(*costs) })
		})
	}
}

func TestPublishedCosts(t *testing.T) {
	costs, err := ReadCosts(t.Context(), formattest.SharedFile(t, "data/assign/assign100.txt"))
	formattest.WantOutcome(t, "100 100 52 4", err, func() string {
		return fmt.Sprint(len(costs.Rows), len(costs.Rows[0]), costs.Rows[0][0], costs.Rows[99][99])
	})
}
