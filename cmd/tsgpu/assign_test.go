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
	d.command("assign impossible.csv").expect(2, "impossible.csv")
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
		"Nurse,Ward 1,Ward 2\n1,7,8\n2,7,15\n":          "name the rows",
		"Nurse,Paris,Rome\n17,7,8\n42,7,15\n":           "name the rows",
		"worker,job,cost\n1,1,1\n1,2,2\n2,1,1\n2,2,5\n": "one entry a row",
	} {
		d.write("costs.csv", text)
		d.command("assign costs.csv").expect(2, mention)
		d.command("assign costs.csv --header yes").expect(0)
	}
}
