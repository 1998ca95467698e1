package main

import (
	"os"
	"strings"
	"testing"
)

func TestVerifyRejectsTampering(t *testing.T) {
	const flow, potentials = "from,to,flow\na,b,2\nb,c,2\n", "node,potential\na,3\nb,2\nc,0\n"
	for name, c := range map[string]struct {
		flow, potentials string
		code             int
		mention          string
	}{
		"nothing":              {flow, potentials, 0, ""},
		"less flow":            {strings.Replace(flow, "b,c,2", "b,c,1.99999", 1), potentials, 1, `node "`},
		"a row dropped":        {"from,to,flow\na,b,2\n", potentials, 1, "rejected"},
		"a flow turned round":  {strings.Replace(flow, "b,c", "c,b", 1), potentials, 1, "rejected"},
		"a road that is not":   {"from,to,flow\na,c,2\n", potentials, 1, "flow.csv"},
		"a potential raised":   {flow, strings.Replace(potentials, "a,3", "a,3.0000001", 1), 1, `between "a" and "b"`},
		"a potential dropped":  {flow, "node,potential\na,3\nb,2\n", 1, "potentials.csv"},
		"a flow that is words": {flow + "a,b,lots\n", potentials, 2, "flow.csv"},
	} {
		t.Run(name, func(t *testing.T) {
			d := newDesk(t)
			d.write("g.csv", "from,to,km\na,b,1\nb,c,2\n")
			d.write("d.csv", "a,2\nc,-2\n")
			d.write("flow.csv", c.flow)
			d.write("potentials.csv", c.potentials)
			p := d.command("verify g.csv --demand d.csv --json"+proof).expect(c.code, c.mention)
			if c.code < 2 && p.json().Valid != (c.code == 0) {
				t.Errorf("printed %s", &p.stdout)
			}
		})
	}
}

func TestVerifyRejectsAnotherProblem(t *testing.T) {
	d := newDesk(t)
	d.command("emd" + images + proof).expect(0)
	d.command("verify samples/ring.png samples/wave.png"+proof).expect(1, "rejected")
	d.command("verify"+images+proof+"--spacing 0.5,0.5").expect(1, "rejected")
}

func TestAFormulaStaysText(t *testing.T) {
	d := newDesk(t)
	d.write("g.csv", "from,to,km\n=SUM(A1),\"a, \"\"b\"\"\",1\n\"a, \"\"b\"\"\",@c,2\n")
	d.write("d.csv", "node,value\n=SUM(A1),2\n@c,-2\n")
	d.command("solve g.csv --demand d.csv --plan plan.csv" + proof).expect(0)
	d.command("verify g.csv --demand d.csv --json"+proof).expect(0).encloses(6, 1e-12, 1e-10)
	d.write("distances.csv", d.command("path g.csv --from @c").expect(0).stdout.String())
	for _, name := range []string{"flow.csv", "potentials.csv", "plan.csv", "distances.csv"} {
		if text := strings.ReplaceAll(d.read(name), `"`, ""); !strings.Contains(text, "=SUM(A1)") ||
			strings.Contains(text, "\n=") || strings.Contains(text, ",@") {
			t.Errorf("%s holds %q", name, text)
		}
	}
}

// The files in testdata were written by the first release. Never regenerate them.
func TestFilesOfTheFirstReleaseStillOpen(t *testing.T) {
	d := newDesk(t)
	d.must(os.CopyFS(d.dir, os.DirFS("testdata/v1")))
	d.command("verify roads.csv --demand depots.csv --json"+proof).expect(0).encloses(19, 1e-12, 1e-10)
	d.command("verify a.csv b.csv --flow flow.npy --potentials potentials.npy --json").expect(0).
		encloses(1.5, 1e-12, 1e-10)
	results := d.read("results.jsonl")
	d.command("batch jobs.csv --out results.jsonl").expect(2, "1 job failed")
	if d.read("results.jsonl") != results {
		t.Errorf("resuming repeated jobs:\n%s", d.read("results.jsonl"))
	}
}
