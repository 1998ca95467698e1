package graphs

import (
	"fmt"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/network"
)

// checkCounts refuses a header's counts before anything is allocated for them.
func checkCounts(nodes, edges int64) error {
	switch {
	case nodes > network.MaxNodes:
		return fmt.Errorf("the header claims %d nodes; the limit is %d", nodes, network.MaxNodes)
	case edges > network.MaxEdges:
		return fmt.Errorf("the header claims %d edges; the limit is %d", edges, network.MaxEdges)
	case nodes > 2*edges+format.MaxSpareNodes:
		return fmt.Errorf("the header claims %d nodes for %d edges; the limit is %d nodes without an edge", nodes, edges,
			format.MaxSpareNodes)
	}
	return nil
}
