package graphs

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/tsgpu/tsgpu/internal/format/formattest"
)

func graphML(keys, way, body string) string {
	return "<?xml version='1.0' encoding='utf-8'?>\n<graphml xmlns='http://graphml.graphdrawing.org/xmlns'>\n" + keys +
		"\n<graph edgedefault='" + way + "'>\n" + body + "\n</graph>\n</graphml>\n"
}

const (
	weightKey = "<key id='w' for='edge' attr.name='weight'/>"
	twoEdges  = "<edge source='1' target='2'><data key='w'>5</data></edge>\n" +
		"<edge source='2' target='3'><data key='w'> 7.0 </data></edge>"
)

var graphMLCases = []graphCase{
	{"undirected", graphML(weightKey, "undirected", twoEdges), weightedPath},
	{"directed", graphML(weightKey, "directed", twoEdges), "1>2:5 2>3:7"},
	{
		"mixed", graphML("", "undirected", "<edge source='a' target='b' directed='true'/><edge source='b' target='c'/>"),
		"a>b:1 b~c:1",
	},
	{"defaults",
		graphML("<key id='w' attr.name='cost'><default>2</default></key><key id='c' for='edge' attr.name='capacity'/>",
			"directed", "<edge source='a' target='b'><data key='c'>4</data></edge>"), "a>b:2[0,4]"},
	{"a key for each type", graphML(weightKey+"<key id='x' for='edge' attr.name='weight'/>", "undirected",
		strings.Replace(twoEdges, "'w'", "'x'", 1)), weightedPath},
	{"every arc is listed", graphML("<key id='o' for='edge' attr.name='oneway'/>", "directed",
		"<edge source='a' target='b'><data key='o'>False</data></edge>"), "a>b:1"},
	{
		"nested", graphML(weightKey, "undirected", "<node id='1'><graph edgedefault='undirected'>"+twoEdges+
			"</graph></node>"), weightedPath,
	},
	{"declared code page", strings.Replace(graphML("", "undirected", "<edge source='\xcc\xe8\xf0' target='a&amp;b'/>"),
		"utf-8", "windows-1251", 1), "a&b~Мир:1"},
	{"a hole", graphML(weightKey, "directed", twoEdges+"\n<edge source='3' target='1'/>"), `!line 7…"weight"`},
	{"no direction", graphML(weightKey, "", twoEdges), "!--directed or --undirected"},
	{"undeclared key", graphML("", "directed", twoEdges), `!line 5…"w"`},
	{"no end", graphML("", "directed", "<edge source='a'/>"), "!line 5…missing"},
	{"hyperedge", graphML("", "directed", "<hyperedge/>"), "!hyperedge"},
	{"two graphs", graphML(weightKey, "directed", twoEdges+"</graph><graph>"), "!second"},
	{"cut short", strings.TrimSuffix(graphML(weightKey, "directed", twoEdges), "</graphml>\n"), "!cut short"},
	{
		"entities",
		"<!DOCTYPE g [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]><graphml><graph edgedefault='directed'><node id='&b;'/>",
		"!entity",
	},
	{"outside entity", "<!DOCTYPE g [<!ENTITY a SYSTEM 'other.xml'>]><graphml><desc>&a;</desc>", "!entity"},
	{"deep", graphML("", "directed", strings.Repeat("<a>", 300)), "!nests deeper"},
	{"other XML", "<?xml version='1.0'?><gexf/>", `!"gexf"`},
}

var networkXCases = []graphCase{
	{"any attribute", "1 2 {'length': 5.0}\n2 3 {'name': 'a, b: {c}', 'length': np.float64(7.0)}\n", weightedPath},
	{"no attributes", "1 2 {}\n2 3 {}\n", unitPath},
	{"a late capacity", strings.Repeat("a a {'weight': 1}\n", 2001) + "a b {'weight': 2, 'capacity': 4}\n",
		strings.Repeat("a~a:1 ", 2001) + "a~b:2[0,4]"},
	{"commas", "Bad Ems,Bonn,{'weight': 74.25, 'via': ['x', 'y']}\nBonn,Köln,{'weight': 28.5}\n", towns},
	{"through pandas", "from,to,data\n1,2,\"{\"\"weight\"\": 5}\"\n2,3,\"{'weight': 7, 'x': None}\"\n", weightedPath},
	{"grid", "(0, 0) (0, 1) {}\n", "(0, 0)~(0, 1):1"},
	{"said to be directed", "# directed\n1 2 {'weight': -5}\n", "1>2:-5"},
	{"one-way", "1 2 {'oneway': True, 'length': 5}\n2 3 {'oneway': False, 'length': 7}\n", "1>2:5 2~3:7"},
	{"a hole", "1 2 {'weight': 5}\n2 3 {}\n", "!line 2…--default-weight"},
	{"two weights", "1 2 {'length': 5, 'time': 2}\n", "!--weight"},
	{"cut short", "1 2 {'weight': 5}\n2 3 {'weight': 7\n", "!line 2"},
	{"blanks in a name", "a b {}\nBad Ems b {}\n", "!line 2…delimiter"},
}

func tntp(firstThrough int, rows string) string {
	return fmt.Sprintf("<NUMBER OF NODES> 3\n<FIRST THRU NODE> %d\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n\n%s",
		firstThrough, rows)
}

const tntpLinks = "~ \tInit node \tTerm node \tCapacity \tFree Flow Time (min)\t;\n\t1\t2\t9\t5\t;\n\t2\t3\t8\t7;\n"

var tntpCases = []graphCase{
	{"named columns", tntp(1, tntpLinks), "1>2:5[0,9] 2>3:7[0,8]"},
	{"the usual columns", tntp(1, "1 2 9 1 5 0.15 4 0 0 1 ;\n2 3 8 1 7 0.15 4 0 0 1 ;\n"), `!"length", "free_flow_time"`},
	{"cut short", tntp(1, "~ tail head length\n1 2 5 ;\n"), "!claims 2 links but there are 1"},
	{"10¹² links", "<NUMBER OF LINKS> 1000000000000\n1 2 5\n", "!limit"},
	{"trips", "<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 5.0;\n", "!the network"},
}

// sparseFile returns an .npz of a layout and some arrays, each a name and then small whole numbers.
func sparseFile(layout string, arrays ...string) string {
	members := []string{"format.npy", formattest.NpyFile("|S3", "False", "", layout)}
	for _, array := range arrays {
		name, numbers, _ := strings.Cut(array, " ")
		var data []byte
		for number := range strings.FieldsSeq(numbers) {
			var value int64
			_, _ = fmt.Sscan(number, &value)
			data = binary.LittleEndian.AppendUint64(data, uint64(value))
		}
		members = append(members, name+".npy", formattest.NpyFile("<i8", "False", fmt.Sprint(len(data)/8, ","), string(data)))
	}
	return formattest.Zipped(members...)
}

var sparseCases = []graphCase{
	{"csr", sparseFile("csr", "shape 3 3", "indptr 0 1 2 2", "indices 1 2", "data 5 0"), "0>1:5 1>2:0"},
	{"csc", sparseFile("csc", "shape 3 3", "indptr 0 1 2 2", "indices 1 2", "data 5 7"), "1>0:5 2>1:7"},
	{"coo", sparseFile("coo", "shape 2 2", "row 0 1 0 0", "col 1 0 1 0", "data 2 5 3 -1"), "0~1:5"},
	{"dia", sparseFile("dia", "shape 2 2", "data 1"), "!tocsr"},
	{"not square", sparseFile("coo", "shape 2 3", "row", "col", "data"), "!square"},
	{"10¹² nodes", sparseFile("coo", "shape 1000000000000 1000000000000", "row", "col", "data"), "!limit"},
	{"index beyond", sparseFile("coo", "shape 2 2", "row 2", "col 0", "data 1"), "!row.npy…0 to 1"},
	{"falling starts", sparseFile("csr", "shape 2 2", "indptr 0 1 0", "indices 1", "data 5"), "!indptr"},
	{"unequal lengths", sparseFile("coo", "shape 2 2", "row 0", "col 1", "data 1 2"), "!2 values"},
	{"terabytes promised", formattest.Zipped("format.npy", "\ncoo", "shape.npy",
		formattest.NpyFile("<i8", "False", "1000000000000,", "")), "!shape.npy…bytes"},
}

func TestGraphML(t *testing.T)      { runGraphCases(t, GraphOptions{}, graphMLCases) }
func TestNetworkX(t *testing.T)     { runGraphCases(t, GraphOptions{}, networkXCases) }
func TestTNTP(t *testing.T)         { runGraphCases(t, GraphOptions{}, tntpCases) }
func TestSparseMatrix(t *testing.T) { runGraphCases(t, GraphOptions{}, sparseCases) }

func TestGraphMLHasItsOwnNodesAndDemand(t *testing.T) {
	content := graphML("<key id='d' for='node' attr.name='demand'/>", "directed",
		"<node id='1'><data key='d'>-3</data></node><node id='2'><data key='d'>3</data></node><node id='3'/>"+
			"<edge source='1' target='2'/>")
	for positive, want := range map[string]string{"": "!--positive", "demand": "[3 -3 0]"} {
		g, err := ReadGraph(t.Context(), formattest.Text(content), GraphOptions{Positive: positive})
		if err != nil {
			t.Fatal(err)
		}
		demand, err := g.OwnDemand()
		formattest.WantOutcome(t, want, err, func() string { return fmt.Sprint(demand) })
	}
}

func TestNoRoutePassesThroughAZone(t *testing.T) {
	g := mustGraph(t, tntp(3, tntpLinks))
	for want, demand := range map[string][]float64{"[9 0]": {1, 0, -1}, "[0 8]": {0, 1, -1}} {
		arcs, err := g.ArcsFor(demand)
		formattest.WantOutcome(t, want, err, func() string { return fmt.Sprint(arcs.Columns().Capacity) })
	}
}

func TestEncodingsAndLineEndsChangeNoFormat(t *testing.T) {
	wide := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	for _, c := range slices.Concat(graphMLCases[:3], networkXCases[:2], networkXCases[3:5], tntpCases[:1]) {
		utf16, _ := wide.String(c.content)
		runGraphCases(t, GraphOptions{}, []graphCase{
			{"CRLF " + c.name, "\ufeff" + strings.ReplaceAll(c.content, "\n", "\r\n"), c.want},
			{"CR " + c.name, strings.ReplaceAll(c.content, "\n", "\r"), c.want},
			{"UTF-16 " + c.name, utf16, c.want},
			{"zip " + c.name, formattest.Zipped("graph", c.content), c.want},
		})
	}
}

func FuzzGraphML(f *testing.F)  { fuzzGraph(f, "graphml", graphMLCases) }
func FuzzNetworkX(f *testing.F) { fuzzGraph(f, "networkx", networkXCases) }
func FuzzTNTP(f *testing.F)     { fuzzGraph(f, "tntp", tntpCases) }
func FuzzDirection(f *testing.F) {
	fuzzGraph(f, "edges", slices.Concat(directionCases, numberedListCases))
}

// FuzzSparseMatrix varies the arrays inside a sound archive, whose checksums would stop any other change early.
func FuzzSparseMatrix(f *testing.F) {
	f.Add("csr", "3 3", "0 1 2 2", "1 2", "5 0")
	f.Add("coo", "2 2", "0 1", "1 0", "5 -1")
	f.Fuzz(func(t *testing.T, layout, shape, first, second, data string) {
		content := sparseFile(layout, "shape "+shape, "indptr "+first, "row "+first, "indices "+second, "col "+second,
			"data "+data)
		if g, err := ReadGraph(t.Context(), formattest.Text(content), GraphOptions{}); formattest.Accepted(t, err) {
			checkArcRoundTrip(t, g)
		}
	})
}
