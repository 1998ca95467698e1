package graphs

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/internal/format/formattest"
)

// oneWayStreets has a row that runs forward, one that runs backward and one that runs both ways.
const oneWayStreets = "a>b:1 a~c:3 c>b:2"

func TestDirectionCodes(t *testing.T) {
	for heading, schemes := range map[string][]string{
		"oneway": {
			"yes -1 no", "True reverse False", "FT TF B", "F T B", "1.0 -1.0 0.0", "YES REVERSED UNKNOWN", "t -1 f",
		},
		"Is One-Way Street?": {"y -1 n", "ja -1 nein"},
		"direction": {"F T B", "forward backward both", "1 -1 0", "-> <- <->", "F R B", "AB BA two-way",
			"A->B A<-B A<->B", "A→B B→A A↔B", "+ - 0"},
		"DIR_TRAVEL": {"F T B"},
		"dir_flag":   {"1 -1 0"},
		"traffic":    {"forward backward both", "FT TF both"},
	} {
		for _, scheme := range schemes {
			code := strings.Fields(scheme)
			content := fmt.Sprintf("from,to,%s,km\na,b,%s,1\nb,c,%s,2\na,c,%s,3\n", heading, code[0], code[1], code[2])
			runGraphCases(t, GraphOptions{}, []graphCase{{heading + " " + scheme, content, oneWayStreets}})
		}
	}
}

var directionCases = []graphCase{
	{"two-way column", "from,to,km,two_way\na,b,1,no\nb,c,2,yes\n", "a>b:1 b~c:2"},
	{"ticks", "from,to,km,both ways\na,b,1,\nb,c,2,x\n", "a>b:1 b~c:2"},
	{"a tick missing", "from,to,km,twoway\na,b,1,\nb,c,2,yes\nc,d,2,no\n", "!line 2…--direction none"},
	{"untagged street", "from,to,km,oneway\na,b,1,yes\nb,c,2,\n", "a>b:1 b~c:2"},
	{"closed street", "from,to,km,Oneway\na,b,1,FT\nb,c,2,N\nc,a,3,\n", "a>b:1 a~c:3"},
	{"GTFS", "pathway_id,from_stop_id,to_stop_id,pathway_mode,is_bidirectional,traversal_time\np,a,b,2,0,9\n", "a>b:9"},
	{"GTFS transfers", "from_stop_id,to_stop_id,transfer_type,min_transfer_time\na,b,2,9\n", "a>b:9"},
	{"no heading", "a b 1 forward\nb c 2 backward\na c 3 both\n", oneWayStreets},
	{"unknown code", "from,to,km,direction\na,b,1,F\nb,c,2,Q\n", `!line 3…"Q"…--direction none`},
	{"numbers of ways", "from,to,km,direction\na,b,1,1\nb,c,2,2\n", `!line 3…"2"`},
	{"a late code", "from,to,km,oneway\n" + strings.Repeat("a,b,1,F\n", 2001) + "b,c,1,B\n", `!line 2003…"B"`},
	{"words of its own", "from,to,km,flow direction\na,b,1,upstream\nb,c,2,downstream\n", `!line 2…"upstream"`},
	{"the compass", "from,to,km,direction\n1,2,5,N\n2,3,7,southbound\n", weightedPath},
	{"bearings", "from,to,km,direction\n1,2,5,0\n2,3,7,270\n", weightedPath},
	{"feet", "from,to,length,unit\n1,2,5,ft\n2,3,7,ft\n", weightedPath},
	{"OSMnx", "u,v,key,oneway,time\n1,2,0,False,5\n2,1,0,False,6\n2,3,0,True,7\n", "1>2:5 2>1:6 2>3:7"},
	{"OSMnx without oneway", "u,v,osmid,length\n1,2,9,5\n", "1>2:5"},
	{"stairs beside a lift", "from,to,is_bidirectional,time\na,b,1,5\nb,a,1,9\n", "a~b:5"},

	{"reverse cost", "source,target,cost,reverse_cost\n1,2,5,6\n2,3,-1,7\n3,4,8,Infinity\n", "1>2:5 2>1:6 3>2:7 3>4:8"},
	{"equal reverse cost", "source,target,cost,rcost\n1,2,5,5\n2,3,7,7\n", weightedPath},
	{"ArcGIS", "from,to,FT_Minutes,TF_Minutes\n1,2,5,-1\n", "1>2:5"},
	{"in words", "from,to,time_a_to_b,time_b_to_a\n1,2,5,6\n", "1>2:5 2>1:6"},
	{"bare directions", "from,to,forward,backward\n1,2,5,6\n", "1>2:5 2>1:6"},
	{"bare way back", "from,to,km,back\n1,2,5,6\n", "1>2:5 2>1:6"},
	{"unlike names", "from,to,length,reverse_cost\n1,2,5,6\n", "1>2:5 2>1:6"},
	{"unlike quantities", "from,to,km,return_time\n1,2,5,6\n", `!"return_time"…rename`},
	{"access each way", "from,to,km,forward,backward\n1,2,5,1,0\n2,3,7,0,1\n", "1>2:5 3>2:7"},
	{"a lower limit for which way", "u,v,cost,rcost,lb\n1,2,5,6,1\n", `!line 2…"reverse_lb"`},
	{"no reverse cost", "from,to,cost,reverse_cost\n1,2,5,\n2,3,7,7\n", "!line 2…this row…--default-weight"},
	{
		"capacity each way", "from,to,cost,capacity,reverse_capacity\n1,2,5,4,3\n2,3,7,-1,2\n",
		"1>2:5[0,4] 2>1:5[0,3] 3>2:7[0,2]",
	},

	{"opposite rows differ", "1 2 5\n2 1 6\n2 3 7\n", "1>2:5 2>1:6 2>3:7"},
	{"opposite rows agree", "1 2 5\n2 1 5\n2 3 7\n3 2 7\n", weightedPath},
	{"a few lack an opposite", "1 2\n2 1\n2 3\n3 2\n3 1\n1 3\n3 4\n", "1>2:1 1>3:1 2>1:1 2>3:1 3>1:1 3>2:1 3>4:1"},
	{"a few have an opposite", "1 2 5\n2 1 6\n2 3 7\n3 4 1\n", weightedPath + " 3~4:1"},
	{"opposite capacities", "u,v,cost,cap\n1,2,5,4\n2,1,5,4\n", "1>2:5[0,4] 2>1:5[0,4]"},
	{"said to be undirected", "# undirected\n1 2 5\n2 1 6\n", "1~2:5"},
}

func TestDirection(t *testing.T) {
	runGraphCases(t, GraphOptions{}, directionCases)
	const costs = "source,target,km,cost,reverse_cost\n1,2,5,1,-1\n2,3,7,2,3\n"
	runGraphCases(t, GraphOptions{Weight: "km"}, []graphCase{
		{"closed by cost", costs, "1>2:5 2>3:7 3>2:7"},
		{"closed as osm2po does", "source,target,km,cost,reverse_cost\n1,2,5,0.1,1000000\n", "1>2:5"},
	})
	runGraphCases(t, GraphOptions{Weight: none}, []graphCase{{"closed without weights", costs, "1>2:1 2>3:1 3>2:1"}})
	runGraphCases(t, GraphOptions{Weight: "cost"}, []graphCase{{"the way ahead named", costs, "1>2:1 2>3:2 3>2:3"}})
	runGraphCases(t, GraphOptions{Weight: "reverse_cost"}, []graphCase{{"the way back named", costs, `!--weight "cost"`}})
	runGraphCases(t, GraphOptions{Undirected: true}, []graphCase{
		{"cheaper way with its capacity", "u,v,cost,rcost,cap,rcap\n1,2,6,5,4,3\n", "1~2:5[0,3]"},
		{"cheaper way", costs, "1~2:1 2~3:2"},
		{"unknown code", "from,to,km,oneway\n1,2,5,?\n", "1~2:5"},
	})
	runGraphCases(t, GraphOptions{Directed: true}, []graphCase{
		{"rows", "1 2 -5\n1 2 6\n", "1>2:-5 1>2:6"},
		{"own direction", "from,to,km,oneway\n1,2,5,no\n2,3,7,yes\n", "1~2:5 2>3:7"},
		{"one triangle for both", mtx + "coordinate real symmetric\n2 2 1\n2 1 5\n", "1~2:5"},
	})
	runGraphCases(t, GraphOptions{Direction: none}, []graphCase{{"passed over", "from,to,km,oneway\n1,2,5,1\n", "1~2:5"}})
	runGraphCases(t, GraphOptions{Direction: "4"}, []graphCase{
		{"by number", "a,b,1,F\nb,c,2,T\na,c,3,B\n", oneWayStreets},
	})
}

func TestLimits(t *testing.T) {
	for _, name := range []string{
		"capacity", "upper", "UB", "limit", "Max Flow", "upperBound", "max", "cap (t)", "flow_limit",
	} {
		runGraphCases(t, GraphOptions{}, []graphCase{
			{name, "from,to," + name + ",cost\n1,2,4,5\n2,3,,7\n", "1~2:5[0,4] 2~3:7"},
		})
	}
	for _, name := range []string{"lower", "lb", "min_flow", "Lower Bound", "min capacity", "min"} {
		content := "from,to,cost," + name + ",max\n1,2,5,1,4\n"
		runGraphCases(t, GraphOptions{}, []graphCase{{name, content, "!line 2…--directed"}})
		runGraphCases(t, GraphOptions{Directed: true}, []graphCase{{name, content, "1>2:5[1,4]"}})
	}
	runGraphCases(t, GraphOptions{}, []graphCase{
		{"other limits", "from,to,km,speed_limit,max_slope\n1,2,5,3,1\n", "1~2:5"},
		{"R's empty cell", "from,to,cost,ub\n1,2,5,NA\n2,3,7,4\n", "1~2:5 2~3:7[0,4]"},
		{"the textbook's letters", "i,j,cost,l,u\n1,2,5,0,4\n", "1~2:5[0,4]"},
		{"minutes", "from,to,min\n1,2,5\n", "1~2:5"},
		{"two capacities", "from,to,cost,ub,limit\n1,2,5,4,3\n", `!"ub", "limit"…--capacity`},
		{"no number", "from,to,cost,capacity\n1,2,5,many\n", `!line 2…"many"`},
		{"negative", "from,to,cost,capacity\n1,2,5,-1\n", "!line 2…inf for no limit"},
	})
	runGraphCases(t, GraphOptions{Capacity: "4", Lower: "5", Directed: true}, []graphCase{
		{"by number", "1 2 5 4 1\n", "1>2:5[1,4]"},
		{"upside down", "1 2 5 4 6\n", "!line 1…above"},
	})
	runGraphCases(t, GraphOptions{Capacity: none}, []graphCase{{"passed over", "from,to,limit,q\n1,2,4,5\n", "1~2:5"}})
}

func TestHoles(t *testing.T) {
	const holes = "from,to,km\n1,2,5\n2,3,\n3,1,\n"
	runGraphCases(t, GraphOptions{}, []graphCase{
		{"some", holes, `!line 3…2 of 3 rows…"km"`},
		{"all", "from,to,km\n1,2,\n2,3,\n", unitPath},
	})
	runGraphCases(t, GraphOptions{Weight: "km"}, []graphCase{{"all, but named", "from,to,km\n1,2,\n", `!no row…"km"`}})
	runGraphCases(t, GraphOptions{DefaultWeight: "2"}, []graphCase{
		{"filled", holes + "3,4,NA\n", "1~2:5 1~3:2 2~3:2 3~4:2"},
	})
	runGraphCases(t, GraphOptions{DefaultWeight: "inf"}, []graphCase{{"left out", holes, "1~2:5"}})
}

var numberedListCases = []graphCase{
	{"pandas", ",0,1,2\n0,1,2,5\n1,2,3,7\n", weightedPath},
	{"pandas in blanks", " 0 1 2\n0 1 2 5\n1 2 3 7\n", weightedPath},
	{"pandas, saved twice", "Unnamed: 0,0,1,2\n0,1,2,5\n1,2,3,7\n", weightedPath},
	{"R, saved twice", "X,V1,V2,V3\n1,4,1,3\n2,2,1,4\n3,1,2,2\n", "!--index"},
	{"a tree", "child,parent,km,year\n1,3,3,1\n2,3,1,1\n3,0,2,1\n", "0~3:2 1~3:3 2~3:1"},
	{"pandas without its index", "0,1,2\n1,2,5.0\n2,3,7.0\n", weightedPath},
	{"pandas with names", "0,1,2\na,b,5\nb,c,7\n", "a~b:5 b~c:7"},
	{"pandas with few fractions", "0,1,2\n1,2,5.5\n2,3,7.5\n", "!line 1…--header"},
	{"pandas without its header", "0,1,2,5\n1,3,2,7\n2,1,3,4\n", "!--index"},
	{"an index beside names", "0,a,b\n1,b,c\n2,c,d\n", "a~b:1 b~c:1 c~d:1"},
	{"R", "\"V1\" \"V2\" \"V3\"\n\"1\" 1 2 5\n\"2\" 2 3 7\n", weightedPath},
	{"R with names, filtered", "\"from\" \"to\" \"km\"\n\"4\" 1 2 5\n\"9\" 2 3 7\n", weightedPath},
	{"R without weights", "\"a\" \"b\"\n\"1\" 1 2\n\"2\" 2 3\n", unitPath},
	{"the edge 0,1,2", "0,1,2\n1,2,5\n2,3,7\n", "0~1:2 " + weightedPath},
	{"the edge 0,1,2 among fractions", "0,1,2\n1,2,5\n2,3,7.5\n", "0~1:2 1~2:5 2~3:7.5"},
	{"the edge 0 1 2 above fractions", "0 1 2\n1 2 5.5\n2 3 7.5\n", "0~1:2 1~2:5.5 2~3:7.5"},
	{"a path with times", "0,1,4,9\n1,2,5,9\n2,3,7,9\n", "0~1:4 " + weightedPath},
	{"a title above a path", "Road distances\n1 2 5\n2 3 7\n", weightedPath},
}

func TestNumberedLists(t *testing.T) { runGraphCases(t, GraphOptions{}, numberedListCases) }

func TestSignOfADemand(t *testing.T) {
	const arcs, edges = "p sp 2 1\na 1 2 5\n", "1 2 5\n"
	for _, c := range []struct{ graph, heading, positive, want string }{
		{arcs, "demand", "", "!--positive demand"},
		{arcs, "Net need (t)", "", "!--positive demand"},
		{arcs, "demand", "demand", "[-3 3]"},
		{arcs, "demand", "supply", "[3 -3]"},
		{arcs, "supply", "", "[3 -3]"},
		{arcs, "supply/demand", "", "[3 -3]"},
		{edges, "demand", "", "[3 -3]"},
		{edges, "value", "demand", "[-3 3]"},
	} {
		g, err := ReadGraph(t.Context(), formattest.Text(c.graph), GraphOptions{Positive: c.positive})
		if err != nil {
			t.Fatal(err)
		}
		demand, err := g.ReadDemand(t.Context(), formattest.Text("node,"+c.heading+"\n1,3\n2,-3\n"))
		formattest.WantOutcome(t, c.want, err, func() string { return fmt.Sprint(demand) })
	}
}
