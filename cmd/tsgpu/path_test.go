package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestPath(t *testing.T) {
	d := newDesk(t)
	d.write("g.csv", "from,to,km\na,b,1.5\nb,c,2\na,c,9\nc,d,1\nb,d,7\na,d,8\nx,y,1\n")
	for _, flags := range []string{"", "--method fast --eps 0.01", "--method paper --eps 0.1"} {
		var got struct {
			Distance float64
			Route    []string
		}
		p := d.command("path g.csv --from c --to a --json " + flags).expect(0)
		a := p.encloses(3.5, 1e-12, 0.1)
		if p.decode(&got); got.Distance != 3.5 || !slices.Equal(got.Route, []string{"c", "b", "a"}) ||
			(a.Iterations > 0) != (flags != "") {
			t.Errorf("%q: got %s", flags, &p.stdout)
		}
	}
	d.command("path g.csv --from a --to a --json").expect(0).encloses(0, 0, 0)
	d.command("path g.csv --from a --to y").expect(2, `no route joins "a" and "y"`)
	d.command("path g.csv --from a --to y --method fast").expect(2, `no route joins "a" and "y"`)
	d.command("path g.csv --from a --to c --method paper").expect(2, "--eps 0.1")
	if got := d.command("path g.csv --from a").
		expect(0).stdout.String(); got != "node,distance\na,0\nb,1.5\nc,3.5\nd,4.5\nx,inf\ny,inf\n" {
		t.Errorf("all distances are %q", got)
	}
	var all struct{ Distances map[string]*float64 }
	if d.command("path g.csv --from a --json").expect(0).decode(&all); len(all.Distances) != 6 ||
		*all.Distances["c"] != 3.5 || all.Distances["x"] != nil {
		t.Errorf("all distances are %v", all)
	}
}

func TestPathHeedsTheTimeLimit(t *testing.T) {
	d := newDesk(t)
	var chain strings.Builder
	for v := range 100_000 {
		fmt.Fprintln(&chain, v, v+1, 2)
	}
	d.write("chain.txt", chain.String())
	for _, to := range []string{"", " --to 100000"} {
		d.command("path chain.txt --from 0 --time-limit 1ns"+to).expect(3, "--time-limit")
	}
	d.command("path chain.txt --from 0 --to 100000 --time-limit 1h --json").expect(0).encloses(200_000, 0, 0)
}

func TestPathHeedsWhatKindOfTableItIs(t *testing.T) {
	d := newDesk(t)
	for text, mention := range map[string]string{
		"from,to,km,Direction\n0,1,2,both\n2,1,3,One-way\n":    "no route",
		"from,to,km,is_oneway\n0,1,2,false\n2,1,3,true\n":      "no route",
		"source,target,cost,reverse_cost\n0,1,2,7\n1,2,-1,3\n": "no route",
		",0,1,2\n0,0,2,9\n1,2,0,3\n2,9,3,0\n":                  "adjacency matrix",
		"Town,A,B,C\nA,0,2,9\nB,2,0,3\nC,9,3,0\n":              "adjacency matrix",
	} {
		d.write("g.csv", text)
		d.command("path g.csv --from 0 --to 2").expect(2, mention)
	}
	for _, text := range []string{
		"from,to,km,direction\n0,1,2,N\n2,1,3,SW\n", "from,to,km,oneway\n0,1,2,both\n2,1,3,no\n",
	} {
		d.write("g.csv", text)
		d.command("path g.csv --from 0 --to 2 --json").expect(0).encloses(5, 0, 0)
	}
}
