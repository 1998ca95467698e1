package main

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestBadUsageExitsWith2(t *testing.T) {
	for line, mention := range map[string]string{
		"slove":                   "solve",
		"solve":                   "one graph file",
		"solve samples/roads.csv": "--demand",
		"solve absent.gr --demand samples/depots.csv":        "absent.gr",
		"solve samples --demand samples/depots.csv":          "samples",
		"solve samples/roads.csv --demand samples/crews.csv": "crews.csv",
		"solve - --demand -":                                 "only one",
		"solve" + roads + "--fast":                           "--fast",
		"solve" + roads + "--eps -1":                         "--eps",
		"solve" + roads + "--eps NaN":                        "--eps",
		"solve" + roads + "--threads -2":                     "--threads",
		"solve" + roads + "--time-limit soon":                "30s",
		"solve" + roads + "--backend sse":                    "avx2",
		"solve" + roads + "--method fast --approx mst":       "--method paper",
		"solve" + roads + "--plot map.png":                   "--coords",
		"solve" + roads + "--flow flow.npy":                  ".npy",
		"solve" + roads + "--flow=":                          "empty",
		"solve" + roads + "--flow - --json":                  "standard output",
		"solve" + roads + "--header other.csv=no":            "other.csv",
		"emd samples/ring.png":                               "two or more",
		"emd" + images + "--metric l3":                       "linf",
		"emd" + images + "--metric l2 --stencil 2 --eps 0":   "eps",
		"emd" + images + "--plot emd.pdf":                    ".pdf",
		"emd" + images + "samples/wave.png --flow f.csv":     "one pair",
		"path samples/roads.csv":                             "from",
		"path samples/roads.csv --from Atlantis":             `"Atlantis"`,
		"verify" + roads:                                     "--potentials",
		"verify" + roads + proof:                             "flow.csv",
		"verify" + roads + proof + "--metric l2":             "--metric",
		"batch samples/jobs.csv":                             "out",
		"batch samples/jobs.csv --out r --shard 3/2":         "I/N",
		"batch samples/jobs.csv --out samples/roads.csv":     "is the input",
		"batch samples/jobs.csv --out samples/crews.csv":     "not a result line",
		"completion cmd":                                     "cmd",
	} {
		t.Run(line, func(t *testing.T) {
			if p := newDesk(t).command(line).expect(2, "tsgpu: ", mention); p.stdout.Len() > 0 {
				t.Errorf("printed %q", &p.stdout)
			}
		})
	}
}

func TestEveryAnswerHasThePromisedKeys(t *testing.T) {
	d := newDesk(t)
	for _, line := range []string{
		"solve" + roads + proof, "verify" + roads + proof, "emd" + images,
		"assign samples/crews.csv", "path samples/roads.csv --from Westhaven --to Eastmere",
	} {
		var keys map[string]json.RawMessage
		p := d.command(line + " --json").expect(0)
		p.decode(&keys)
		for _, key := range strings.Fields("cost lower_bound gap status iterations nodes edges backend stages seconds") {
			if value := string(keys[key]); value == "" || value == "null" || value == `""` {
				t.Errorf("%s: %s is %q", line, key, value)
			}
		}
		if a := p.json(); a.Seconds.Read < 0 || a.Seconds.Solve < 0 || p.stderr.Len() > 0 {
			t.Errorf("%s: got %+v, and %q on a standard error that is no terminal", line, a, &p.stderr)
		}
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, cmd := range rootCommand().Commands() {
		if !strings.Contains(cmd.Example, "tsgpu "+cmd.Name()) {
			t.Errorf("%s has no example", cmd.Name())
		}
	}
}

func TestAPanicIsAnInternalFailure(t *testing.T) {
	if err := guarded(func() error { panic("bug") }); exitCode(err) != 1 || !strings.Contains(err.Error(), "bug") {
		t.Errorf("got %v", err)
	}
}

func TestNumbersKeepEveryDigit(t *testing.T) {
	for n, want := range map[number]string{
		0: "0", 2736976: "2736976", 0.30000000000000004: "0.30000000000000004", 3e-60: "3e-60",
		1.500000001e19: "1.500000001e+19",
	} {
		if n.String() != want {
			t.Errorf("got %s, want %s", n, want)
		}
	}
}
