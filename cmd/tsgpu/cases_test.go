package main

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/internal/testing/testenv"
)

// in runs the process to its end in another folder.
func (p *process) in(folder string) *process {
	p.Dir = folder
	_ = p.start().Wait() // the exit code says it all
	return p
}

// gives reports whether the process has printed a cost within 0.1% of one.
func (p *process) gives(cost float64) bool {
	return p.ProcessState.ExitCode() == exitDone && math.Abs(p.json().Cost-cost) <= 1e-3*math.Abs(cost)
}

// advisedFlag finds a flag in a message, with its value if that is a word that flags take.
var advisedFlag = regexp.MustCompile(`--[a-z-]+( (yes|no|none|point|comma|supply|demand|edges|csv)\b)?`)

// TestFilesOfOtherTools runs each row of cases.tsv, whose right result is a cost, "refused: WORD", or either.
// Where there is a cost, a refusal's advice must lead to it.
func TestFilesOfOtherTools(t *testing.T) {
	list := testenv.Shared(t, "cases/files/cases.tsv")
	top := newDesk(t)
	content, err := os.ReadFile(list)
	top.must(err)
	rows := strings.Split(strings.TrimSpace(string(content)), "\n")[1:]
	if len(rows) == 0 {
		t.Fatal("there are no cases")
	}
	for _, row := range rows {
		cells := strings.Split(row, "\t")
		t.Run(cells[0], func(t *testing.T) {
			d := desk{t, filepath.Dir(list), top.program}
			cost, word, mayRefuse := strings.Cut(cells[2], "refused: ")
			cost = strings.TrimSuffix(cost, " or ")
			p := d.command(cells[1] + " --json").in(d.dir)
			refused := p.ProcessState.ExitCode() == exitUsage && mayRefuse &&
				strings.Contains(strings.ToLower(p.stderr.String()), word)
			if cost == "" && refused || cost != "" && p.gives(d.number(cost)) {
				return
			}
			for _, advice := range advisedFlag.FindAllString(p.stderr.String(), -1) {
				if refused && d.command(cells[1]+" --json "+advice).in(d.dir).gives(d.number(cost)) {
					return
				}
			}
			t.Errorf("%s: want %s, got\n%s%s", cells[1], cells[2], &p.stdout, &p.stderr)
		})
	}
}

func TestPublishedRoutes(t *testing.T) {
	folder, d := testenv.Shared(t, "data"), newDesk(t)
	run := func(line string) *process { return d.command("path " + line + " --json").in(folder) }
	for line, distance := range map[string]float64{
		"road/porto.gr.gz --from 1 --to 161895":                                                265682,
		"road/porto.gr.gz --from 161895 --to 1":                                                256358,
		"road/alegre.gr.gz --from 1 --to 20227":                                                100924,
		"tables/osmnx_edges.csv.gz --weight length --from 10313189000 --to 6811489242":         3730.178,
		"tables/maisons_laffitte.graphml.gz --weight length --from 10134853983 --to 243186193": 2432.756,
		"tables/pgrouting_edges.csv --from 6 --to 10":                                          5,
		"tables/bkk_pathways.txt --from 056233 --to LM4KP2":                                    135,
	} {
		run(line).expect(0).encloses(distance, listedDigits, 1e-10)
	}
	run("tables/bkk_pathways.txt --from LM4KF1 --to 056215").expect(2, "no route")
	run("tables/mbta_pathways.txt.gz --weight length --from WML-0081-02").expect(2, "1773 of 8759 rows", `"length"`)
}
