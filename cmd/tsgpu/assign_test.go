package main

import (
	"strings"
	"testing"
)

func TestAssign(t *testing.T) {
	d := newDesk(t)
	d.write("costs.csv", ",x,y\nAnn,-1,4\nBo,inf,2.5\nCy,0,9\n")
	d.command("assign costs.csv --json --pairs pairs.csv").expect(0).encloses(1.5, 0, 1e-10)
	if got := d.read("pairs.csv"); got != "row,column,cost\nAnn,x,-1\nBo,y,2.5\n" {
		t.Errorf("wrote %q", got)
	}
	if got := d.command("assign costs.csv").expect(0).stdout.String(); !strings.HasSuffix(got,
		"\n\nrow  column  cost\nAnn  x       -1\nBo   y       2.5\n") {
		t.Errorf("printed %q", got)
	}
	d.command("assign costs.csv --method paper --eps 0.1").expect(2, "exact finish")
	d.command("assign costs.csv --approx mst").expect(2, "--method fast")
	d.command("assign samples/crews.csv --time-limit 1ns").expect(3, "--time-limit")
	d.write("impossible.csv", "1,inf\n2,inf\n")
	d.command("assign impossible.csv").expect(2, "impossible.csv", `2 rows ("1", "2") can take only 1 column`, "--partial")
	const proof = " impossible.csv --json --pairs p.csv --potentials u.csv"
	d.command("assign --partial"+proof).expect(0).encloses(1, 0, 1e-10)
	d.command("verify --partial"+proof).expect(0).encloses(1, 0, 1e-10)
	d.command("verify"+proof).expect(1, "not matched")
}

func TestNumberedRowsAndColumnsAreNotCosts(t *testing.T) {
	d := newDesk(t)
	for _, text := range []string{
		"Crew,J1,J2\n1,7,8\n2,7,15\n", "Crew,101,205\nAnn,7,8\nBo,7,15\n", "Nurse ID,101,102\n17,7,8\n4,7,15\n",
		"Paris,Rome\n7,8\n7,15\n", "Job 1,Job 2,Job 3\n7,8,99\n8,7,8\n",
	} {
		want := 15.0
		if strings.HasPrefix(text, "Job") {
			want = 14
		}
		d.write("costs.csv", text)
		d.command("assign costs.csv --json").expect(0).encloses(want, 0, 1e-10)
	}
	d.write("costs.csv", "Nurse,101,102,103,104\nAnn,7,8,9,9\nBo,7,15,9,9\n")
	d.command("assign costs.csv").expect(0, "--header yes")
	for text, mention := range map[string]string{
		"Nurse,Ward 1,Ward 2\n1,7,8\n2,7,15\n": "name the rows",
		"Nurse,Paris,Rome\n17,7,8\n42,7,15\n":  "name the rows",
	} {
		d.write("costs.csv", text)
		d.command("assign costs.csv").expect(2, mention)
		d.command("assign costs.csv --header yes").expect(0)
	}
}

const crewList = "crew,job,cost\nAnn,saw,4\nAnn,weld,6\nBo,saw,1\n=Cy,saw,2\n\"#1, Di\",lift,9\n"

// Each answer is written to files, which verify must accept with the same flags.
func TestAssignGoals(t *testing.T) {
	d := newDesk(t)
	d.write("list.csv", crewList)
	d.write("matrix.csv", ",saw,weld,lift\nAnn,4,6,inf\nBo,1,inf,inf\n=Cy,2,inf,inf\n\"#1, Di\",inf,inf,9\n")
	for flags, want := range map[string]struct{ cost, pairs float64 }{
		"":                        {16, 16},
		"--partial":               {16, 16},
		"--maximize":              {17, 17},
		"--max-cost 6":            {13, 7},
		"--max-cost -1":           {-3, 0},
		"--maximize --max-cost 5": {20, 15},
	} {
		for _, file := range []string{"list.csv", "matrix.csv"} {
			for _, command := range []string{"assign", "verify"} {
				var got struct {
					Cost  float64
					Lower float64  `json:"lower_bound"`
					Upper float64  `json:"upper_bound"`
					Pairs float64  `json:"pairs_cost"`
					Left  []string `json:"unmatched_rows"`
					Input []struct{ Kind string }
				}
				d.command(command + " " + file + " --json --pairs p.csv --potentials u.csv " + flags).expect(0).decode(&got)
				if got.Cost != want.cost || got.Lower != want.cost || got.Upper != want.cost || got.Pairs != want.pairs ||
					len(got.Left) == 0 || got.Input[0].Kind != "costs" {
					t.Errorf("%s %s %s: got %+v", command, file, flags, got)
				}
			}
		}
	}
	d.command("assign list.csv --partial --max-cost 1").expect(2, "choose one")
	d.command("assign list.csv --max-cost inf").expect(2, "finite")
	d.write("minus.csv", "1,-inf\n2,3\n")
	d.command("assign minus.csv").expect(2, "row 1, column 2")
	d.command("assign minus.csv --maximize --json").expect(0).encloses(4, 0, 1e-10)
}

func TestAListIsNeverTakenForAMatrixInSilence(t *testing.T) {
	d := newDesk(t)
	const entries = "1,1,1\n1,2,2\n2,1,1\n2,2,5\n"
	d.write("named.csv", "worker,job,cost\n"+entries)
	d.write("bare.csv", entries)
	d.command("assign named.csv --json").expect(0).encloses(3, 0, 1e-10)
	d.command("assign named.csv --header yes --json").expect(0).encloses(2, 0, 1e-10)
	d.command("assign bare.csv").expect(0, "--format list")
	d.command("assign bare.csv --format list --json").expect(0).encloses(3, 0, 1e-10)
	for _, file := range []string{"named.csv", "samples/crews.csv"} {
		if got := d.command("inspect " + file).expect(0).stdout.String(); !strings.Contains(got, ": costs (") {
			t.Errorf("printed %q", got)
		}
	}
}

func TestVerifyRejectsSpoiledMatchings(t *testing.T) {
	d := newDesk(t)
	d.write("list.csv", crewList)
	d.command("assign list.csv --pairs p.csv --potentials u.csv").expect(0)
	pairs, potentials := d.read("p.csv"), d.read("u.csv")
	const verify = "verify list.csv --pairs p.csv --potentials u.csv"
	for _, c := range []struct{ old, spoiled, mention string }{
		{"Bo,saw,1", "Bo,saw,0", "cost 1, not 0"},
		{"Bo,saw,1", "Bo,weld,1", `column "weld": it is matched twice`},
		{"Bo,saw,1", "Ann,saw,4", "has a column already"},
		{"Bo,saw,1", "Ed,saw,1", `no row "Ed"`},
		{"Bo,saw,1\n", "", `column "saw": it is not matched`},
		{"column,saw,", "column,saw,-9", "overstep the cost"},
		{"column,saw,", "column,weld,", "has a potential already"},
	} {
		d.write("p.csv", strings.Replace(pairs, c.old, c.spoiled, 1))
		d.write("u.csv", strings.Replace(strings.Replace(potentials, c.old+"-", c.old, 1), c.old, c.spoiled, 1))
		d.command(verify).expect(1, c.mention)
	}
	d.write("p.csv", strings.Replace(pairs, "Bo,saw,1", "'=Cy,saw,2", 1))
	d.write("u.csv", potentials)
	d.command(verify).expect(0)
	d.command(verify+" --eps 0").expect(1, "the gap is")
	d.command(verify+" --maximize").expect(1, "overstep")
	d.command(verify+" --demand p.csv").expect(2, "--demand")
	d.command("verify list.csv --pairs p.csv").expect(2, "--potentials")
	d.write("twins.csv", ",a,b\nAnn,1,2\nAnn,2,1\n")
	d.command("verify twins.csv --pairs p.csv --potentials u.csv").expect(2, "two rows")
}
