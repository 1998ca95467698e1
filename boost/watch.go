package boost

import (
	"math"

	"github.com/tsgpu/tsgpu/internal/proof/certificate"
)

const (
	// The loop has stalled when its error has not fallen to stallRatio of what it was
	// at half as many steps, and it has taken at least stallSteps.
	stallRatio = 0.8
	stallSteps = 600
	// maxSteps ends a loop that creeps on without stalling.
	maxSteps = 20000
)

// estimate weighs the errors of a reading.
type estimate struct{ mismatch, duality, residual float64 }

func (e estimate) of(r reading) float64 {
	if r.cost == 0 {
		return math.Inf(1)
	}
	return (e.mismatch*r.mismatch+e.duality*math.Abs(r.cost-r.value))/r.cost + e.residual*r.residual/r.mass
}

// watch judges the loop's progress from the readings.
type watch struct {
	estimate   estimate
	correction float64
	least      float64 // estimate so far
	leastAt    int
	size       float64 // of the last reading
}

func newWatch(e estimate) watch { return watch{estimate: e, correction: 1, least: math.Inf(1)} }

// gap returns the gap that a certificate is expected to show.
func (w *watch) gap(now reading) float64 { return w.correction * w.estimate.of(now) }

// learn corrects the estimate by a certificate. It errs on the hopeful side, since
// the gap falls by fits and starts.
func (w *watch) learn(now reading, best certificate.Certificate) {
	const hope, mostCorrection = 0.85, 30
	if ratio := (best.Cost/best.LowerBound - 1) / w.estimate.of(now); ratio > 0 {
		w.correction = min(hope*ratio, mostCorrection)
	}
}

// diverged reports whether the point has overflowed, or leapt as no sound epoch does.
func (w *watch) diverged(now reading) bool {
	const leap = 1e4
	before := w.size
	w.size = now.cost + now.mismatch + math.Abs(now.value)
	return !now.finite() || before > 0 && w.size > leap*before
}

func (w *watch) stalled(steps int, now reading) bool {
	if e := w.estimate.of(now); e < stallRatio*w.least {
		w.least, w.leastAt = e, steps
	}
	return steps >= max(stallSteps, 2*w.leastAt) || steps >= maxSteps
}

// epochLength restarts often while the point moves fast, and then ever less.
func epochLength(steps int, near bool) int {
	length := epochShare * float64(steps)
	if near {
		length /= 2
	}
	return min(longestEpoch, max(shortestEpoch, int(length)))
}
