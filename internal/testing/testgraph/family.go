// Package testgraph makes seeded problems for tests, and solves small ones in
// rational arithmetic with no help from the code under test.
package testgraph

import "math/rand/v2"

// Family is a shape of graph.
type Family string

// The families.
const (
	Path     Family = "path"
	Cycle    Family = "cycle"
	Star     Family = "star"
	Tree     Family = "tree"
	Barbell  Family = "barbell"
	Complete Family = "complete"
	Lattice  Family = "lattice"
	Expander Family = "expander"
	// Roads is a thinned lattice with long chains and dead ends.
	Roads Family = "roads"
	// Multigraph is connected, and has loops and parallel edges.
	Multigraph Family = "multigraph"
	// Islands has many components, single nodes among them.
	Islands Family = "islands"
	// Edgeless has no edges.
	Edgeless Family = "edgeless"
)

// Families lists every Family.
var Families = []Family{
	Path, Cycle, Star, Tree, Barbell, Complete, Lattice, Expander, Roads, Multigraph, Islands, Edgeless,
}

// pair is an edge without a weight.
type pair [2]int

// edges returns a graph of the family on nodes 0 to n−1.
func (f Family) edges(rng *rand.Rand, n int) []pair {
	switch f {
	case Path:
		return tree(n, func(v int) int { return v - 1 })
	case Cycle:
		return append(Path.edges(rng, n), pair{n - 1, 0})
	case Star:
		return tree(n, func(int) int { return 0 })
	case Tree:
		return tree(n, rng.IntN)
	case Barbell:
		bell := n / 3
		return append(append(Path.edges(rng, n), chords(0, bell)...), chords(n-bell, n)...)
	case Complete:
		return append(Path.edges(rng, n), chords(0, n)...)
	case Lattice:
		return lattice(n, func() bool { return true })
	case Expander:
		return expander(rng, n)
	case Roads:
		return roads(rng, n)
	case Multigraph:
		return multigraph(rng, n)
	case Islands:
		return islands(rng, n)
	}
	return nil
}

func tree(n int, parent func(v int) int) []pair {
	var edges []pair
	for v := 1; v < n; v++ {
		edges = append(edges, pair{parent(v), v})
	}
	return edges
}

// chords completes a path on the nodes from first up to end.
func chords(first, end int) []pair {
	var edges []pair
	for u := first; u < end; u++ {
		for v := u + 2; v < end; v++ {
			edges = append(edges, pair{u, v})
		}
	}
	return edges
}

// lattice joins each node to its left and upper neighbours, or to one of them
// only if both says no.
func lattice(n int, both func() bool) []pair {
	width := 1
	for width*width < n {
		width++
	}
	var edges []pair
	for v := 1; v < n; v++ {
		left, up := v%width > 0, v >= width
		if left && up && !both() {
			left = both()
			up = !left
		}
		if left {
			edges = append(edges, pair{v - 1, v})
		}
		if up {
			edges = append(edges, pair{v - width, v})
		}
	}
	return edges
}

// expander is the union of three random Hamiltonian paths.
func expander(rng *rand.Rand, n int) []pair {
	var edges []pair
	for range 3 {
		order := rng.Perm(n)
		for i := 1; i < n; i++ {
			edges = append(edges, pair{order[i-1], order[i]})
		}
	}
	return edges
}

func roads(rng *rand.Rand, n int) []pair {
	junctions := (n + 1) / 2
	edges := lattice(junctions, func() bool { return rng.IntN(2) == 0 })
	for v := junctions; v < n; v++ {
		if len(edges) == 0 || rng.IntN(4) == 0 {
			edges = append(edges, pair{rng.IntN(v), v})
			continue
		}
		split := rng.IntN(len(edges))
		edges = append(edges, pair{v, edges[split][1]})
		edges[split][1] = v
	}
	return edges
}

func multigraph(rng *rand.Rand, n int) []pair {
	edges := tree(n, rng.IntN)
	for range 1 + n/3 {
		v := rng.IntN(n)
		edges = append(edges, pair{v, v}, pair{v, rng.IntN(n)})
		edges = append(edges, edges[rng.IntN(len(edges))])
	}
	return edges
}

func islands(rng *rand.Rand, n int) []pair {
	shapes := []Family{Tree, Cycle, Complete, Roads}
	var edges []pair
	for first := 0; first < n; {
		size := min(1+rng.IntN(8), n-first)
		for _, e := range shapes[rng.IntN(len(shapes))].edges(rng, size) {
			edges = append(edges, pair{first + e[0], first + e[1]})
		}
		first += size
	}
	return edges
}
