package main

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/tsgpu/tsgpu/internal/format/formattest"
)

// understood is the JSON of inspect, and of each file under "input".
type understood struct {
	File, Kind, Format string
	Directed           bool
	Rows               int
	Columns            map[string]string
	Unused             []string
	LeftOut            []string `json:"left_out"`
}

func TestInspectShowsRowsAsUnderstood(t *testing.T) {
	d := newDesk(t)
	d.write("g.csv", "id,source,target,cost,reverse_cost,lanes\n7,a,\x1b[2J,-1,2.50,1\n")
	p := d.command("inspect -")
	p.Stdin = strings.NewReader(d.read("g.csv"))
	text := strings.Join(strings.Fields(p.expect(0, `not used: "lanes"`).stdout.String()), " ")
	if !strings.HasSuffix(text, `not used: id, lanes row from to weight lower capacity 1 "\x1b[2J" -> a 2.5 0 inf`) {
		t.Errorf("got %s", text)
	}
	var got understood
	d.command("inspect g.csv --json").expect(0).decode(&got)
	if fmt.Sprint(got) != "{g.csv graph edges true 1 map[from:source reverse_weight:reverse_cost to:target weight:cost] "+
		"[id lanes] [1 closed direction]}" {
		t.Errorf("got %v", got)
	}
}

func TestInspectAgreesWithASolve(t *testing.T) {
	d := newDesk(t)
	var solved struct{ Input []understood }
	d.command("solve" + pipes + "--json").expect(0).decode(&solved)
	inspected := make([]understood, 2)
	for i, name := range []string{"samples/pipes.csv", "samples/depots.csv"} {
		d.command("inspect --json " + name).expect(0).decode(&inspected[i])
	}
	if !reflect.DeepEqual(solved.Input, inspected) || !inspected[0].Directed || inspected[1].Kind != "demand" {
		t.Errorf("solve says %v, and inspect %v", solved.Input, inspected)
	}
	if text := d.command("solve" + roads).expect(0).stdout.String(); !strings.Contains(text,
		`samples/roads.csv: undirected graph (edges), 25 rows, from "from", to "to", weight "km"`) {
		t.Errorf("got %s", text)
	}
}

func TestInspectTellsKindsApart(t *testing.T) {
	d := newDesk(t)
	for _, c := range []struct{ content, flags, kind string }{
		{"1 2 5\n2 3 7\n", "", "graph"},
		{"1 2 5\n2 3 7\n", "--as image", "image"},
		{"5,1,2,5\n2,3,7,0\n", "", "image"},
		{"1 2\n3 -2\n", "", "demand"},
		{"p sp 2 1\na 1 2 5\n", "", "graph"},
	} {
		var got understood
		d.write("file", c.content)
		if d.command("inspect file --json " + c.flags).expect(0).decode(&got); got.Kind != c.kind {
			t.Errorf("%q %s gave %v", c.content, c.flags, got)
		}
	}
	d.command("inspect absent").expect(2, "absent")
}

func TestOneWorkbookHoldsGraphAndDemand(t *testing.T) {
	d := newDesk(t)
	d.write("book.xlsx", formattest.Workbook("", "Depots", formattest.Sheet(d.read("samples/depots.csv")),
		"Pipes", formattest.Sheet(d.read("samples/pipes.csv"))))
	p := d.command("solve book.xlsx --sheet pipes --demand book.xlsx --demand-sheet depots --json").expect(0)
	p.encloses(pipesOptimum, 0, 1e-3)
	var solved struct{ Input []understood }
	if p.decode(&solved); len(solved.Input) != 2 || solved.Input[1].Kind != "demand" || solved.Input[1].Format != "xlsx" {
		t.Errorf("got %v", solved.Input)
	}
}
