package graphs

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/formattest"
	"github.com/tsgpu/tsgpu/internal/format/tables"
)

type graphCase struct{ name, content, want string }

func runGraphCases(t *testing.T, options GraphOptions, cases []graphCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			g, err := ReadGraph(t.Context(), formattest.Text(c.content), options)
			formattest.WantOutcome(t, c.want, err, func() string { return edgesOf(g) })
		})
	}
}

const (
	weightedPath = "1~2:5 2~3:7"
	unitPath     = "1~2:1 2~3:1"
	mtx          = "%%MatrixMarket matrix "
)

var dimacsCases = []graphCase{
	{"shortest paths", "c x\np sp 3 4\na 1 2 5\na 2 1 5\nc y\n\na 2 3 7\na 3 2 7\n", weightedPath},
	{"no problem line", "a 0 9 5\na 9 0 5\na 9 9 1\n", "0~9:5"},
	{"cheapest of parallel arcs", "p sp 2 4\na 1 2 9\na 1 2 5\na 2 1 5\na 2 1 6\n", "1~2:5"},
	{"edge format", "p edge 3 2\ne 1 2\ne 2 3\n", unitPath},
	{"edges counted twice", "p edge 3 4\ne 1 2\ne 2 3\n", unitPath},
	{"title", "Roads of Ulm\np sp 2 2\na 1 2 5\na 2 1 5\n", "1~2:5"},
	{"saved as CSV", "p,sp,2,2\na,1,2,5\na,2,1,5\n", "!line 1…DIMACS"},
	{"more digits than the quick path takes", "p sp 2 2\na 1 2 10000000000000000000\na 2 1 1e19\n", "1~2:1e+19"},
	{"no arcs", "p sp 1 0\n", ""},
	{"long preamble", strings.Repeat("c comment\n", 50_000) + "p sp 2 2\na 1 2 5\na 2 1 5\n", "1~2:5"},
	{"one-way arc", "p sp 2 1\na 2 1 5\n", "2>1:5"},
	{"unequal arcs", "p sp 2 2\na 1 2 5\na 2 1 6\n", "1>2:5 2>1:6"},
	{"cut short", "p sp 3 4\na 1 2 5\na 2 1 5\n", "!claims 4 arcs but there are 2"},
	{"too many arcs", "p sp 2 1\na 1 2 5\na 2 1 5\n", "!line 3…more arcs"},
	{"node 0", "p sp 2 1\na 0 1 5\n", "!line 2…1 to 2"},
	{"negative", "p sp 2 1\na 1 2 -5\n", "1>2:-5"},
	{"negative both ways", "p sp 2 2\na 1 2 -5\na 2 1 -5\n", "1>2:-5 2>1:-5"},
	{"negative loop", "p sp 2 3\na 1 2 5\na 2 1 5\na 2 2 -1\n", "1>2:5 2>1:5 2>2:-1"},
	{"negative edge", "p edge 3 2\ne 1 2 5\ne 2 3 -1\n", "!line 3…negative"},
	{"a weight left out", "p sp 3 2\na 1 2 5\na 2 3\n", "!line 3…no weight"},
	{"weights of nodes", "p edge 3 2\nn 1 9\ne 1 2\ne 2 3\n", unitPath},
	{"assignment", "p asn 2 1\nn 1\na 1 2 5\n", "1>2:5"},
	{"maximum flow", "p max 2 1\nn 1 s\nn 2 t\na 1 2 5\n", "1>2:0[0,5]"},
	{"source and sink in one", "p max 2 1\nn 1 s\nn 1 t\na 1 2 5\n", "!line 3…both"},
	{"no limit at the source", "p max 2 1\nn 1 s\nn 2 t\na 1 2 inf\n", "!finite"},
	{"lower limit above the upper", "p min 2 1\na 1 2 5 4 1\n", "!line 2…5 is above…4"},
	{"negative capacity", "p min 2 1\na 1 2 0 -1 1\n", "!line 2…inf for no limit"},
	{"closed and open", "p min 2 2\na 1 2 0 0 1\na 1 2 0 inf 2\n", "1>2:1[0,0] 1>2:2"},
	{"no source", "p max 2 1\na 1 2 5\n", `!"n NODE s"`},
	{"ample capacities", "p min 2 2\nn 1 4\nn 2 -4\na 1 2 0 4 5\na 2 1 0 4 5\n", "1>2:5[0,4] 2>1:5[0,4]"},
	{"tight capacity", "p min 2 2\nn 1 4\nn 2 -4\na 1 2 0 4 5\na 2 1 0 3 5\n", "1>2:5[0,4] 2>1:5[0,3]"},
	{"lower bound", "p min 2 1\na 1 2 1 4 5\n", "1>2:5[1,4]"},
	{"10¹² nodes", "p sp 1000000000000 1\na 1 2 1\n", "!line 1…limit"},
	{"10³⁰ nodes", "p sp 1" + strings.Repeat("0", 30) + " 1\n", "!line 1…limit"},
	{"nodes without edges", "p sp 200000000 1\na 1 2 1\n", "!line 1…limit"},
	{"edges that never come", "p min 200000000 100000000\nn 1 1\n", "!cut short"},
}

var metisCases = []graphCase{
	{"plain", "% x\n3 2\n2\n% y\n1 3\n2\n", unitPath},
	{"fmt 1", "3 2 001\n2 5\n1 5 3 7\n2 7\n", weightedPath},
	{"fmt 10", "3 2 10\n9 2\n9 1 3\n9 2\n", unitPath},
	{"fmt 11", "3 2 11 2\n9 8 2 5\n9 8 1 5 3 7\n9 8 2 7\n", weightedPath},
	{"fmt 100", "3 2 100\n9 2\n9 1 3\n9 2\n", unitPath},
	{"fmt 101", "3 2 101\n9 2 5\n9 1 5 3 7\n9 2 7\n", weightedPath},
	{"fmt 110", "3 2 110\n9 8 2\n9 8 1 3\n9 8 2\n", unitPath},
	{"fmt 111", "3 2 111 1\n9 8 2 5\n9 8 1 5 3 7\n9 8 2 7\n", weightedPath},
	{"isolated nodes", "4 1\n\n3\n2\n", "2~3:1"},
	{"no edges", "2 0\n\n\n", ""},
	{"shaped like an edge list", "4 4\n2 4\n1 3\n2 4\n1 3\n", "1~2:1 1~4:1 2~3:1 3~4:1"},
	{"cut short", "4 3\n2\n1 3\n", "!cut short…METIS"},
	{"cut short, shaped like an edge list", "6 7\n2 4\n1 3 5\n2 6\n1 5\n2 4 6\n", "!cut short"},
	{"stray blank line", "3 2\n2\n\n1 3\n2\n", "!line 5…blank line"},
	{"unequal weights", "3 2 1\n2 5\n1 6 3 7\n2 7\n", "!weight 5…weight 6…--directed"},
	{"10¹² nodes", "1000000000000 1\n2\n1\n", "!line 1…limit"},
}

var matrixMarketCases = []graphCase{
	{"symmetric", mtx + "coordinate real symmetric\n% x\n3 3 3\n2 1 5\n3 2 7e0\n3 3 1\n", weightedPath},
	{"pattern", mtx + "coordinate pattern general\n3 3 4\n1 2\n2 1\n2 3\n3 2\n", unitPath},
	{"title", "Roads\n" + mtx + "coordinate real general\n2 2 1\n1 2 5\n", "1>2:5"},
	{"stored zero", mtx + "coordinate integer symmetric\n2 2 1\n2 1 0\n", "1~2:0"},
	{"dense", mtx + "array real general\n3 3\n0\n5\n0\n5\n0\n7\n0\n7\n0\n", weightedPath},
	{"dense triangle", mtx + "array real symmetric\n3 3\n0\n5\n0\n0\n7\n0\n", weightedPath},
	{"one-way", mtx + "coordinate real general\n2 2 1\n1 2 5\n", "1>2:5"},
	{"repeats add up", mtx + "coordinate real symmetric\n3 3 4\n2 1 9\n3 2 7\n2 1 -5\n2 1 1\n", weightedPath},
	{"repeats of a pattern", mtx + "coordinate pattern symmetric\n3 3 3\n2 1\n3 2\n2 1\n", unitPath},
	{"repeats overflow", mtx + "coordinate real general\n2 2 2\n2 1 1e308\n2 1 1e308\n", "!add up"},
	{"negative diagonal", mtx + "coordinate real general\n2 2 3\n1 1 -5\n1 2 5\n2 1 5\n", "1~2:5"},
	{"negative edge", mtx + "coordinate real symmetric\n2 2 2\n1 1 -5\n2 1 -5\n", "!line 4…negative"},
	{"not square", mtx + "coordinate real general\n2 3 0\n", "!line 2…2×3"},
	{"complex", mtx + "coordinate complex general\n2 2 0\n", "!complex"},
	{"skew", mtx + "coordinate real skew-symmetric\n2 2 0\n", "!negative"},
	{"cut short", mtx + "coordinate real symmetric\n3 3 2\n2 1 5\n", "!cut short"},
	{"value missing", mtx + "coordinate real symmetric\n3 3 1\n2 1\n", "!line 3…3 values"},
}

func TestDIMACS(t *testing.T) { runGraphCases(t, GraphOptions{}, dimacsCases) }

func TestMETIS(t *testing.T) { runGraphCases(t, GraphOptions{}, metisCases) }

func TestMatrixMarket(t *testing.T) { runGraphCases(t, GraphOptions{}, matrixMarketCases) }

func TestGraphOptions(t *testing.T) {
	runGraphCases(t, GraphOptions{Undirected: true}, []graphCase{
		{"cheaper direction", "p sp 3 3\na 1 2 6\na 2 1 5\na 3 2 7\n", weightedPath},
		{"capacities still bind", "p min 2 1\nn 1 4\nn 2 -4\na 1 2 0 3 5\n", "1~2:5[0,3]"},
	})
	runGraphCases(t, GraphOptions{IgnoreCapacities: true}, []graphCase{
		{"capacities ignored", "p min 2 2\nn 1 4\nn 2 -4\na 1 2 0 3 5\na 2 1 0 3 5\n", "1~2:5"},
	})
	runGraphCases(t, GraphOptions{Weight: "none"}, []graphCase{
		{"unweighted list", "1 2 x\n2 3 -1\n", unitPath},
		{"unweighted matrix", mtx + "coordinate real symmetric\n3 3 2\n2 1 -5\n3 2 7\n", unitPath},
	})
	runGraphCases(t, GraphOptions{Weight: "Time"}, []graphCase{
		{"by name", "from,to,km,time\n1,2,1,5\n2,3,1,7\n", weightedPath},
		{"no such column", "from,to,km\n1,2,1\n", `!"Time"…"km"`},
		{"no columns", "p sp 1 0\n", "!edge list"},
	})
	runGraphCases(t, GraphOptions{Weight: "4"}, []graphCase{{"by number", "1 2 1 5\n2 3 1 7\n", weightedPath}})
}

func TestOwnDemand(t *testing.T) {
	for content, want := range map[string]string{
		"p min 3 1\nn 1 1\nn 1 3\nn 2 -4\na 1 2 0 4 5\n":       "[4 -4 0] false",
		"p min 2 1\na 1 2 0 4 5\n":                             "[0 0] false",
		"p asn 4 1\nn 1\nn 3\na 1 2 5\n":                       "[1 -1 1 -1] false",
		"p max 3 3\nn 1 s\nn 3 t\na 1 2 5\na 2 3 2\na 1 3 1\n": "[6 0 -3] true",
	} {
		g := mustGraph(t, content)
		demand, err := g.OwnDemand()
		formattest.WantOutcome(t, want, err, func() string { return fmt.Sprint(demand, g.Partial) })
	}
}

func TestOnlyCapacitiesThatCouldBindNeedArcs(t *testing.T) {
	g := mustGraph(t, "from,to,capacity,cost\na,b,3,1\nb,c,inf,1\nc,c,0,1\n")
	for supply, want := range map[float64]bool{3: false, 3.5: true} {
		if arcs, err := g.ArcsFor([]float64{supply, 0, -supply}); err != nil || (arcs != nil) != want {
			t.Errorf("a supply of %g gave %v, %v", supply, arcs, err)
		}
	}
}

func TestFormatOverride(t *testing.T) {
	for format, want := range map[string]string{"edges": "1~3:1 2~4:1", "metis": "1~2:1 1~4:1 2~3:1 3~4:1",
		"dimacs": "!line 1", "gml": "!dimacs, metis"} {
		in := formattest.Text("4 4\n2 4\n1 3\n2 4\n1 3\n")
		in.Format, in.Header = format, "no"
		g, err := ReadGraph(t.Context(), in, GraphOptions{})
		formattest.WantOutcome(t, want, err, func() string { return edgesOf(g) })
	}
}

// Small graphs are where METIS and edge lists look most alike.
func TestRandomGraphsAreNeverMisread(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	refused := 0
	const trials = 2000
	for range trials {
		want, files := randomFiles(random)
		for format, content := range files {
			g, err := ReadGraph(t.Context(), formattest.Text(content), GraphOptions{})
			if err != nil && format == "edges" && strings.Contains(err.Error(), "--header") {
				refused++
			} else if err != nil || edgesOf(g) != want {
				t.Fatalf("%s:\n%s\ngave %v, %v; want %s", format, content, g, err, want)
			}
		}
	}
	if refused > trials/50 {
		t.Errorf("%d of %d edge lists were refused as ambiguous", refused, trials)
	}
}

// randomFiles returns a small graph's edges, and the graph in several formats.
func randomFiles(random *rand.Rand) (edges string, files map[string]string) {
	nodes, weighted := 2+random.IntN(7), random.IntN(2)
	rows := make([]string, nodes+1)
	var list, arcs string
	used := map[[2]int]bool{}
	for len(used) == 0 || random.IntN(8) > 0 {
		u, v := 1+random.IntN(nodes), 1+random.IntN(nodes)
		if u == v || used[[2]int{min(u, v), max(u, v)}] {
			continue
		}
		used[[2]int{min(u, v), max(u, v)}] = true
		w := strings.Repeat(fmt.Sprint(" ", random.IntN(4)), weighted)
		list += fmt.Sprintf("%d %d%s\n", u, v, w)
		arcs += fmt.Sprintf("a %d %d%s\na %d %d%s\n", u, v, w, v, u, w)
		rows[u] += fmt.Sprintf(" %d%s", v, w)
		rows[v] += fmt.Sprintf(" %d%s", u, w)
		edges += fmt.Sprintf("%d~%d:%s\n", min(u, v), max(u, v), tables.CellAt(append(format.Words(nil, w), "1"), 0))
	}
	rows[0] = fmt.Sprint(nodes, len(used)) + strings.Repeat(" 1", weighted)
	return strings.Join(slices.Sorted(slices.Values(format.Words(nil, edges))), " "), map[string]string{
		"edges":  list,
		"csv":    "u,v,w\n" + strings.ReplaceAll(list, " ", ","),
		"metis":  strings.Join(rows, "\n") + "\n",
		"dimacs": fmt.Sprintf("p sp %d %d\n%s", nodes, 2*len(used), arcs),
	}
}

// BenchmarkReadGraph reads a 512 × 512 grid with a road network's weights, from memory to the merged graph.
func BenchmarkReadGraph(b *testing.B) {
	const side = 512
	var dimacs, list, named strings.Builder
	fmt.Fprintf(&dimacs, "p sp %d %d\n", side*side, 4*side*(side-1))
	for u := 1; u <= side*side; u++ {
		for _, v := range []int{u + 1, u + side} {
			if w := 100 + u*v%9000; v <= side*side && (v > u+1 || u%side != 0) {
				fmt.Fprintf(&dimacs, "a %d %d %d\na %d %d %d\n", u, v, w, v, u, w)
				fmt.Fprintf(&list, "%d %d %d.25\n", u, v, w)
				fmt.Fprintf(&named, "stop-%d,stop-%d,%d.25\n", u, v, w)
			}
		}
	}
	for _, file := range [][2]string{{"dimacs", dimacs.String()}, {"edges", list.String()},
		{"named-csv", named.String()}} {
		b.Run(file[0], func(b *testing.B) {
			b.SetBytes(int64(len(file[1])))
			b.ReportAllocs()
			for b.Loop() {
				mustGraph(b, file[1])
			}
		})
	}
}
