package main

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

// promise is a command line, and what release 8af42c5 made of it.
type promise struct {
	Line    string
	Exit    int
	Keys    []string          // each path into the JSON, with its type
	Bounds  []float64         // around the optimum
	Headers map[string]string // of the tables that it wrote
}

func collectKeys(keys map[string]bool, path string, value any) {
	kind := "null"
	switch value := value.(type) {
	case map[string]any:
		for key, inner := range value {
			collectKeys(keys, path+"."+key, inner)
		}
		return
	case []any:
		for _, inner := range value {
			collectKeys(keys, path+"[]", inner)
		}
		return
	case bool:
		kind = "bool"
	case string:
		kind = "string"
	case float64:
		kind = "number"
	}
	keys[path[1:]+":"+kind] = true
}

// All of testdata/released was recorded from that release, or is its input. Never regenerate it.
func TestTheReleasedCommandLinesAndFilesStillWork(t *testing.T) {
	d := newDesk(t)
	d.must(os.CopyFS(d.dir, os.DirFS("testdata/released")))
	half := d.read("half.jsonl") // two whole lines of a batch of four, and a torn one
	for line := range strings.Lines(d.read("commands.jsonl")) {
		var want promise
		d.must(json.Unmarshal([]byte(line), &want))
		p, keys := d.command(want.Line).expect(want.Exit), map[string]bool{}
		if want.Keys != nil {
			var answer any
			p.decode(&answer)
			collectKeys(keys, "", answer)
		}
		for _, key := range want.Keys {
			if !keys[key] && !strings.HasSuffix(key, ":null") {
				t.Errorf("%s: no %s in %s", want.Line, key, &p.stdout)
			}
		}
		if want.Bounds != nil {
			const rounding = 1 + 1e-12
			if a := p.json(); a.Cost*rounding < want.Bounds[0] || a.LowerBound > want.Bounds[1]*rounding {
				t.Errorf("%s: [%v, %v] misses %v", want.Line, a.LowerBound, a.Cost, want.Bounds)
			}
		}
		for name, header := range want.Headers {
			d.table(name, header)
		}
	}
	whole := half[:strings.LastIndex(half, "\n")+1]
	if rest, kept := strings.CutPrefix(d.read("half.jsonl"), whole); !kept || strings.Count(rest, "\n") != 2 {
		t.Errorf("the batch did not resume where it had stopped:\n%s", d.read("half.jsonl"))
	}
}
