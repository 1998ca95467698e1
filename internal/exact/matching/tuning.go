package matching

import "math"

// `tsgpu bench assign` measures what these change.
const (
	// firstList is the length of a row's first shortlist for augmenting paths.
	firstList = 12
	// In the time of one entry of a pass over the matrix, what a search spends on a listed entry,
	// and what choosing that entry took.
	listedWork, selectionWork = 8, 64
	// pathPasses is how many passes' worth of work augmenting paths get, and pathRowWork how much more for
	// each row, before the simplex method takes over: about what that would need in all.
	pathPasses, pathRowWork = 12, 4000

	// coreList is the length of a row's list for the simplex method.
	coreList = 8
	// firstReach is the box's first size, in spans of a list, and reachGrowth its growth while mass is at the hub.
	firstReach, reachGrowth = 2, 2
	// keptSlack is the slack, in spans of its row's list, up to which an arc of an earlier round is kept.
	keptSlack = 1

	// A sample has one in coarsening of the lines, of a problem with at least leastSampled rows.
	coarsening, leastSampled = 4, 32
	// coarseEps is the gap to which a sample is solved.
	coarseEps = 1e-6
)

func pathBudget(c *Costs) int {
	if c.Dense == nil {
		return math.MaxInt
	}
	return (pathPasses*c.Columns + pathRowWork) * c.Rows
}
