package edges

import "github.com/tsgpu/tsgpu/network"

// sortedMoves returns the moves by source, and then by sink.
func sortedMoves(moves []network.Move, n int) []network.Move {
	moves, _ = groupMoves(moves, sinkSide, n)
	moves, _ = groupMoves(moves, sourceSide, n)
	return moves
}

// groupMoves is a stable counting sort by one end, which is below n. Those of point i are
// grouped[start[i]:start[i+1]].
func groupMoves(moves []network.Move, side, n int) (grouped []network.Move, start []int32) {
	grouped, start = make([]network.Move, len(moves)), make([]int32, n+2)
	for i := range moves {
		start[*end(&moves[i], side)+2]++
	}
	for i := range n {
		start[i+2] += start[i+1]
	}
	for i := range moves {
		slot := &start[*end(&moves[i], side)+1]
		grouped[*slot] = moves[i]
		*slot++
	}
	return grouped, start[:n+1]
}

func end(move *network.Move, side int) *int {
	if side == sourceSide {
		return &move.From
	}
	return &move.To
}
