package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLargeEuclideanImagesAreTimedAgainstL1Alone(t *testing.T) {
	const side = 190 // above densePixels
	folder := t.TempDir()
	for name, row := range map[string]int{"a.csv": 0, "b.csv": 3} {
		rows := make([]string, side)
		for y := range rows {
			rows[y] = strings.Repeat("0,", side-1) + "0"
		}
		rows[row] = strings.Repeat("0,", row/3*4) + "1" + strings.Repeat(",0", side-1-row/3*4)
		if err := os.WriteFile(filepath.Join(folder, name), []byte(strings.Join(rows, "\n")), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cases, err := readDistances(t, fmt.Sprintf("dots\tlarge\t%s\t%s\t--metric l2\t5\n",
		filepath.Join(folder, "a.csv"), filepath.Join(folder, "b.csv")))
	if err != nil {
		t.Fatal(err)
	}
	report, err := testRunner(t).runSuite(t.Context(), cases, SuiteOptions{})
	if err != nil {
		t.Fatal(err)
	}
	c := report.Cases[0]
	if c.L1.Cost != 7 || c.Own.Exact.Seconds != 0 || report.Groups[0].TimesL1 != c.Own.Default.Seconds/c.L1.Seconds {
		t.Errorf("got %+v in %+v", c, report.Groups)
	}
}
