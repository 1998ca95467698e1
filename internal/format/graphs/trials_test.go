package graphs

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/internal/format/formattest"
)

var arcTrials = flag.Int("trials", 40, "how many random directed graphs to write in every format")

func TestRandomArcsAreTheSameInEveryFormat(t *testing.T) {
	for seed := range *arcTrials {
		want, files := randomArcFiles(rand.New(rand.NewPCG(uint64(seed), 5)))
		for name, content := range files {
			g, err := ReadGraph(t.Context(), formattest.Text(content), GraphOptions{})
			if err != nil {
				t.Fatalf("seed %d, %s: %v", seed, name, err)
			} else if edgesOf(g) != want {
				t.Fatalf("seed %d, %s:\n%s\ngave %s, want %s", seed, name, content, edgesOf(g), want)
			}
		}
	}
}

// randomArcFiles returns arcs with capacities, loops and parallel ones among them, and files that list them.
func randomArcFiles(random *rand.Rand) (arcs string, files map[string]string) {
	nodes, count := 2+random.IntN(8), 1+random.IntN(12)
	var listed []string
	rows := map[string]string{}
	for range count {
		u, v, cost, capacity := 1+random.IntN(nodes), 1+random.IntN(nodes), random.IntN(20), random.IntN(9)
		listed = append(listed, fmt.Sprintf("%d>%d:%d[0,%d]", u, v, cost, capacity))
		layouts := map[string]string{
			"dimacs":   "a %[1]d %[2]d 0 %[4]d %[3]d\n",
			"oneway":   "%[1]d,%[2]d,%[3]d,%[4]d,yes\n",
			"letters":  "%[1]d;%[2]d;%[4]d;F;%[3]d\n",
			"reverse":  "%[1]d,%[2]d,%[3]d,-1,%[4]d,-1\n",
			"networkx": "%[1]d %[2]d {'capacity': %[4]d, 'weight': %[3]d}\n",
			"tntp":     "%[1]d %[2]d %[4]d %[3]d ;\n",
			"graphml":  "<edge source='%[1]d' target='%[2]d'><data key='w'>%[3]d</data><data key='c'>%[4]d</data></edge>",
		}
		if random.IntN(2) == 0 { // listed against the traffic
			layouts["oneway"], layouts["letters"] = "%[2]d,%[1]d,%[3]d,%[4]d,-1\n", "%[2]d;%[1]d;%[4]d;T;%[3]d\n"
			layouts["reverse"] = "%[2]d,%[1]d,-1,%[3]d,-1,%[4]d\n"
		}
		for name, layout := range layouts {
			rows[name] += fmt.Sprintf(layout, u, v, cost, capacity)
		}
	}
	oneWay := "from,to,km,limit,oneway\n" + rows["oneway"]
	return strings.Join(slices.Sorted(slices.Values(listed)), " "), map[string]string{
		"dimacs":   fmt.Sprintf("p min %d %d\n%s", nodes, count, rows["dimacs"]),
		"oneway":   oneWay,
		"workbook": formattest.Workbook("", "Arcs", formattest.Sheet(oneWay)),
		"letters":  "FROM_NODE;TO_NODE;UB;DIR_TRAVEL;LENGTH\n" + rows["letters"],
		"reverse":  "source,target,cost,reverse_cost,capacity,reverse_capacity\n" + rows["reverse"],
		"networkx": "# directed\n" + rows["networkx"],
		"tntp":     fmt.Sprintf("<NUMBER OF LINKS> %d\n~ init_node term_node capacity length ;\n%s", count, rows["tntp"]),
		"graphml":  graphML(weightKey+"<key id='c' for='edge' attr.name='capacity'/>", "directed", rows["graphml"]),
	}
}
