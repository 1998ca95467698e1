//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/tsgpu/tsgpu/internal/testing/testenv"
)

func TestExamplesInHelpRun(t *testing.T) {
	root := rootCommand()
	for _, cmd := range append(root.Commands(), root) {
		if name := cmd.Name(); name != "completion" && name != "bench" { // these need other shells, and minutes
			t.Run(name, func(t *testing.T) {
				if strings.Contains(cmd.Example, "parallel ") {
					testenv.Tool(t, "parallel")
				}
				newDesk(t).shell(cmd.Example).expect(0)
			})
		}
	}
}

func TestCompletion(t *testing.T) {
	d := newDesk(t)
	d.shell("tsgpu completion bash > script; source ./script; complete -p tsgpu").expect(0)
	for line, want := range map[string]string{
		"ver": "verify", "emd --met": "--metric", "emd --metric l": "linf", "solve --approx s": "sherman",
	} {
		if got := d.command("__complete " + line).expect(0).stdout.String(); !strings.Contains(got, want) {
			t.Errorf("%q completes to %q", line, got)
		}
	}
}

func TestShardsUnderGNUParallel(t *testing.T) {
	testenv.Tool(t, "parallel")
	d := newDesk(t)
	ids := d.writeNoiseJobs(10, 6)
	d.shell(`parallel tsgpu batch jobs.csv --shard {}/3 --threads 1 --out part-{}.jsonl ::: 1 2 3
		cat part-*.jsonl > all.jsonl
		tsgpu batch jobs.csv --out all.jsonl
		parallel -j3 tsgpu batch jobs.csv --shard {}/3 --out one.jsonl ::: 0 1 2`).expect(0)
	d.expectIDs("part-2.jsonl", "job1", "job4", "job7")
	d.expectIDs("all.jsonl", ids...)
	d.expectIDs("one.jsonl", ids...)
}

func TestAnOutputCanBeStandardOutput(t *testing.T) {
	d := newDesk(t)
	d.command("solve" + roads + "--flow flow.csv").expect(0)
	d.shell(`tsgpu solve`+roads+`--flow - | cmp - flow.csv
		tsgpu solve`+roads+`--flow /dev/stdout --potentials /dev/null --plan /dev/null | cmp - flow.csv
		echo first > log; tsgpu solve`+roads+`--flow /dev/stdout >> log
		tsgpu solve <(cat samples/roads.csv) --demand samples/depots.csv --json --flow /dev/null > /dev/null
		echo graph,demand > jobs.csv; echo samples/roads.csv,samples/depots.csv >> jobs.csv
		tsgpu batch jobs.csv --out /dev/stdout | cat > r`).expect(0, "lower bound")
	if d.read("log") != "first\n"+d.read("flow.csv") || len(d.results("r")) != 1 {
		t.Errorf("log holds %q and the results %q", d.read("log"), d.read("r"))
	}
}

func TestRedirectedInputIsNotReplaced(t *testing.T) {
	newDesk(t).shell("tsgpu solve - --demand samples/depots.csv --flow samples/roads.csv < samples/roads.csv").
		expect(2, "is the input")
}

// A limit on the size of files fails a write half way, as a full disk does.
func TestAFullDiskKeepsEarlierFiles(t *testing.T) {
	d := newDesk(t)
	d.write("flow.csv", "earlier flow")
	d.write("trace.csv", "earlier trace")
	p := d.shell("ulimit -f 8; tsgpu emd"+images+proof+"--trace trace.csv --json").expect(1, "cannot write flow.csv")
	left, err := filepath.Glob(d.path("*"))
	if d.must(err); len(left) != 3 || d.read("flow.csv") != "earlier flow" || d.read("trace.csv") != "earlier trace" ||
		p.json().Cost == 0 {
		t.Errorf("the folder holds %v, and the answer is %s", left, &p.stdout)
	}
}

func TestAFullDiskKeepsEarlierResults(t *testing.T) {
	d := newDesk(t)
	ids := d.writeNoiseJobs(12, 4)
	d.shell("ulimit -f 2; tsgpu batch jobs.csv --out r").expect(1, "cannot add to the results")
	if whole := len(d.results("r")); whole == 0 || whole == len(ids) {
		t.Errorf("%d lines fit", whole)
	}
	d.command("batch jobs.csv --out r").expect(0)
	d.expectIDs("r", ids...)
}

func TestAJobThatMetAFullDiskRunsAgain(t *testing.T) {
	d := newDesk(t)
	d.write("jobs.csv", "a,b,flow\nsamples/ring.png,samples/spots.png,flow.csv\n")
	d.shell("ulimit -f 8; tsgpu batch jobs.csv --out r").expect(1, "cannot write flow.csv")
	d.command("batch jobs.csv --out r").expect(0)
	d.table("flow.csv", "from,to,flow")
}

func TestAClosedPipeIsQuietAndLosesNoFile(t *testing.T) {
	d := newDesk(t)
	reader, writer, err := os.Pipe()
	d.must(err)
	defer writer.Close()
	d.must(reader.Close())
	p := d.command("solve" + roads + proof + "--plan -")
	p.Stdout = writer
	if p.expect(1); strings.Contains(p.stderr.String(), "tsgpu:") {
		t.Errorf("said %q", &p.stderr)
	}
	d.command("verify" + roads + proof).expect(0)
}

func TestInterruptWhileWaitingForInput(t *testing.T) {
	d := newDesk(t)
	d.must(syscall.Mkfifo(d.path("pipe"), 0o666))
	p := d.command("solve pipe --demand samples/depots.csv" + proof).start()
	idle, err := os.OpenFile(d.path("pipe"), os.O_WRONLY, 0) // returns once the command reads
	d.must(err)
	defer idle.Close()
	d.must(p.Process.Signal(os.Interrupt))
	p.expect(3, "interrupted")
	if _, err := os.Stat(d.path("flow.csv")); err == nil {
		t.Error("a flow was written")
	}
}

func TestAnInterruptedBatchRecordsOnlyFinishedJobs(t *testing.T) {
	d := newDesk(t)
	d.must(syscall.Mkfifo(d.path("pipe"), 0o666))
	d.write("jobs.csv", "id,graph,demand\nquick,samples/roads.csv,samples/depots.csv\nstuck,samples/roads.csv,pipe\n")
	p := d.command("batch jobs.csv --out r --jobs 1").start()
	d.awaitLine("r")
	d.must(p.Process.Signal(syscall.SIGTERM))
	p.expect(3, "resume")
	d.expectIDs("r", "quick")
}
