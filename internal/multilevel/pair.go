package multilevel

import (
	"math"

	"github.com/tsgpu/tsgpu/internal/base/parallel"
)

const (
	// acceptable is how strong a free neighbour's tie must be, as a share of the
	// node's strongest, to be worth pairing with.
	acceptable = 0.5
	// weakTie is the strength below which two pairs stay apart: no smoother would see the difference between them.
	weakTie = 0.04
	// pairingRows is about the most nodes that pair among themselves, as one task. Nodes
	// are in a locality order, so few ties cross from one such block to another.
	pairingRows = 1 << 16
	// free marks a node with no group yet. One left over has free − 1 − its strongest neighbour.
	free = -1
)

// pairUp greedily matches each node with a strongly tied neighbour; a node with
// none free joins its strongest neighbour's group, unless that tie is below weakest.
// It fills group, and returns the number of groups. inverse is proportional to the
// reciprocal of each node's conductance.
func pairUp(links *rows, inverse []float32, group []int32, weakest float32, threads int) int {
	blocks := 1
	for len(group) > blocks*pairingRows {
		blocks *= 2
	}
	bounds := func(block int) (first, last int32) {
		return int32(block * len(group) / blocks), int32((block + 1) * len(group) / blocks)
	}
	counts := make([]int32, blocks)
	parallel.Each(threads, blocks, func(_, block int) {
		first, last := bounds(block)
		counts[block] = matchBlock(links, inverse, group[first:last], first, weakest)
	})
	count := int32(0)
	for block, pairs := range counts {
		first, last := bounds(block)
		for i, g := range group[first:last] {
			group[int(first)+i] = g + count&^(g>>31)
		}
		count += pairs
	}
	for i, g := range group {
		if g >= 0 {
			continue
		}
		if g < free {
			g = group[free-1-g]
		}
		if g < 0 {
			g = count
			count++
		}
		group[i] = g
	}
	return int(count)
}

// matchBlock pairs the nodes from first on among themselves, and returns the number of pairs.
func matchBlock(links *rows, inverse []float32, group []int32, first int32, weakest float32) (count int32) {
	for i := range group {
		group[i] = free
	}
	for i := range int32(len(group)) {
		if group[i] >= 0 {
			continue
		}
		strongest, partner := choosePartner(links, inverse, group, first, first+i, weakest)
		if partner >= 0 {
			group[i], group[partner-first] = count, count
			count++
		} else {
			group[i] = free - 1 - strongest
		}
	}
	return count
}

// choosePartner returns a node's strongest neighbour, and its strongest free one
// if that is acceptable; −1 stands for none. Strengths are compared by their bits,
// with the neighbour packed below, so that the loop has no unpredictable branch.
func choosePartner(
	links *rows, inverse []float32, group []int32, first, i int32, weakest float32,
) (strongest, partner int32) {
	columns, values := links.Row(i)
	var best, bestFree int64
	for k, j := range columns {
		tie := int64(int32(math.Float32bits(values[k]*(inverse[i]+inverse[j]))))<<32 | int64(uint32(^j))
		best = max(best, tie)
		if at := uint(j - first); at < uint(len(group)) {
			bestFree = max(bestFree, tie&int64(group[at]>>31))
		}
	}
	strongest, partner = ^int32(best), ^int32(bestFree)
	strength, freeStrength := math.Float32frombits(uint32(best>>32)), math.Float32frombits(uint32(bestFree>>32))
	if strength < weakest {
		return -1, -1
	}
	if freeStrength < acceptable*strength {
		partner = -1
	}
	return strongest, partner
}
