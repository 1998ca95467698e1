package bench

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
)

// densePixels is the size above which Euclidean images get no dense peer and no exact solve: at twice
// that, the peer's matrices take tens of gigabytes.
const densePixels = 1 << 15

// isEuclidean reports whether the problem is two images under l2.
func (p problem) isEuclidean() bool { return p.straight != nil && p.straight.a.Dim == 0 }

func (p problem) isTooLargeForDense() bool { return p.isEuclidean() && len(p.a.Values) > densePixels }

// underL1 measures tsgpu on a case's images under l1, at the default gap.
func (r Runner) underL1(ctx context.Context, c Case) measurement {
	c.Flags = ""
	return r.own(ctx, job{Case: &c})
}

// timesL1 returns the geometric mean of the cases' times over those under l1, or 0 if one is unknown.
func timesL1(cases ...caseReport) float64 {
	mean := 1.0
	for _, c := range cases {
		if !c.Own.Default.finished() || !c.L1.finished() || c.L1.Seconds == 0 {
			return 0
		}
		mean *= math.Pow(c.Own.Default.Seconds/c.L1.Seconds, 1/float64(len(cases)))
	}
	return mean
}

func printAgainstL1(w io.Writer, report *suiteReport) {
	cases := slices.DeleteFunc(slices.Clone(report.Cases), func(c caseReport) bool { return c.L1 == measurement{} })
	if len(cases) == 0 {
		return
	}
	fmt.Fprintln(w, "\nImages under l2 against the same under l1 to the default eps; then each group's geometric mean.")
	printRow(w, "case", "gap", "steps", "l2", "l1", "times l1")
	for _, c := range cases {
		own := c.Own.Default
		printRow(w, c.Name, fmt.Sprintf("%.2g", own.Cost/own.LowerBound-1), strconv.Itoa(own.Iterations), own.time(),
			c.L1.time(), figure(timesL1(c)))
	}
	for _, g := range report.Groups {
		if g.TimesL1 > 0 {
			printRow(w, g.Group, "", "", "", "", figure(g.TimesL1))
		}
	}
}
