package simplex

import (
	"math"
	"slices"

	"github.com/tsgpu/tsgpu/internal/base/compensated"
	"github.com/tsgpu/tsgpu/internal/base/pages"
)

// none stands for no node and no edge.
const none = -1

// node holds what a walk around a cycle reads.
type node struct {
	parent int32
	size   int32   // of the subtree
	up     float64 // of the edge to the parent: its flow in a solver, and its room in a bounded one
}

// tree is a basis with its potentials, whatever the edges cost. Its root is node 0, and its nodes are
// renumbered in preorder from time to time, so that a subtree lies mostly in one stretch of memory.
type tree struct {
	nodes      []node
	parentEdge []int32
	name       []int32 // the caller's number of each node
	potential  []float64
	reach      float64 // the largest potential since they were last computed

	// The preorder is a circular list, and last is the end of each subtree in it.
	next, previous, last []int32

	spareNodes []node
	spareSums  []compensated.Sum

	pricing
	pivots, work, budget int64
}

func (t *tree) allocate(n int) {
	t.potential, t.spareSums = pages.Make[float64](n), pages.Make[compensated.Sum](n)
	t.nodes, t.spareNodes = pages.Make[node](n), pages.Make[node](n)
	indices := pages.Make[int32](5 * n)
	for i, slice := range []*[]int32{&t.parentEdge, &t.name, &t.next, &t.previous, &t.last} {
		*slice = indices[i*n:][:n:n]
	}
}

// preorder returns each node's place in the preorder. It uses up the list, so move must follow.
func (t *tree) preorder() (number []int32) {
	number = t.previous
	for i, v := int32(0), int32(0); int(i) < len(number); i, v = i+1, t.next[v] {
		number[v] = i
	}
	return number
}

// firstPreorder is preorder for a tree given in the caller's numbering, parents first.
func (t *tree) firstPreorder(order []int32) (number []int32) {
	for v := range t.nodes {
		t.nodes[v].size, t.name[v] = 1, int32(v)
	}
	for _, v := range slices.Backward(order[1:]) {
		t.nodes[t.nodes[v].parent].size += t.nodes[v].size
	}
	number, vacant := t.previous, t.last
	number[order[0]], vacant[order[0]] = 0, 1
	for _, v := range order[1:] {
		at := t.nodes[v]
		number[v], vacant[v] = vacant[at.parent], vacant[at.parent]+1
		vacant[at.parent] += at.size
	}
	return number
}

// move puts each node v at number[v], its place in a preorder, and uses up the numbers.
func (t *tree) move(number []int32) {
	nodes, parentEdge, name := t.spareNodes, t.next, t.last
	for v, i := range number {
		at := t.nodes[v]
		if at.parent != none {
			at.parent = number[at.parent]
		}
		nodes[i], parentEdge[i], name[i] = at, t.parentEdge[v], t.name[v]
	}
	t.nodes, t.spareNodes = nodes, t.nodes
	t.parentEdge, t.next = parentEdge, t.parentEdge
	t.name, t.last = name, t.name
	for v := range int32(len(nodes)) {
		t.next[v], t.previous[v], t.last[v] = v+1, v-1, v+nodes[v].size-1
	}
	t.link(int32(len(nodes)-1), 0)
}

func (t *tree) link(a, b int32) { t.next[a], t.previous[b] = b, a }

// detach takes the subtree of top out of the preorder.
func (t *tree) detach(top int32) {
	before, end := t.previous[top], t.last[top]
	t.link(before, t.next[end])
	for v := t.nodes[top].parent; v != none && t.last[v] == end; v = t.nodes[v].parent {
		t.last[v] = before
	}
}

// attach puts the detached subtree of top into the preorder after parent, beginning with its node child.
// It returns the subtree's end. The stem, the path from child up to top, is left to be turned around.
func (t *tree) attach(child, parent, top int32) (end int32) {
	end = t.reorder(child, top)
	t.link(end, t.next[parent])
	t.link(parent, child)
	for v := parent; v != none && t.last[v] == parent; v = t.nodes[v].parent {
		t.last[v] = end
	}
	return end
}

// reorder relinks the subtree of top as a preorder from child, and returns its end.
// Each node of the stem follows the one below it, with the rest of its own subtree.
func (t *tree) reorder(child, top int32) (end int32) {
	end = t.last[child]
	before, after := t.previous[child], t.next[end] // around the subtree of v, as it was
	for v := child; v != top; {
		parent := t.nodes[v].parent
		beforeParent := t.previous[parent]
		t.link(end, parent)
		end = before
		if last := t.last[parent]; last != t.last[v] {
			t.link(end, after)
			end, after = last, t.next[last]
		}
		v, before = parent, beforeParent
	}
	return end
}

// shiftPotentials raises the subtree of top against the rest, by moving the smaller of them.
func (t *tree) shiftPotentials(top int32, shift float64) {
	first, last, count := top, t.last[top], int(t.nodes[top].size)
	if rest := len(t.nodes) - count; rest < count {
		first, last, count, shift = t.next[last], t.previous[top], rest, -shift
	}
	potential, next, previous := t.potential, t.next, t.previous
	for range count / 2 { // from both ends, so that the two chains of loads overlap
		potential[first] += shift
		potential[last] += shift
		first, last = next[first], previous[last]
	}
	if count%2 == 1 {
		potential[first] += shift
	}
	t.reach = max(t.reach, math.Abs(potential[first]), math.Abs(shift))
	t.charge(count)
}
