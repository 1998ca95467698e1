package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tsgpu/tsgpu/internal/testing/testenv"
)

// asCommand makes the test binary act as tsgpu, so that tests see real exit
// codes, streams and signals.
const asCommand = "TSGPU_TEST_AS_COMMAND"

// hangLimit ends a command that hangs. It measures nothing.
const hangLimit = 3 * time.Minute

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

// desk is a user's folder, with a copy of the samples in it.
type desk struct {
	*testing.T
	dir, program string
}

func newDesk(t *testing.T) desk {
	t.Helper()
	t.Parallel()
	program, err := os.Executable()
	d := desk{t, t.TempDir(), program}
	d.must(err)
	d.must(os.CopyFS(d.path("samples"), os.DirFS(filepath.Join(testenv.Root(t), "samples"))))
	return d
}

func (d desk) must(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

func (d desk) path(name string) string { return filepath.Join(d.dir, name) }

func (d desk) write(name, content string) {
	d.Helper()
	d.must(os.WriteFile(d.path(name), []byte(content), 0o666))
}

func (d desk) read(name string) string {
	d.Helper()
	content, err := os.ReadFile(d.path(name))
	d.must(err)
	return string(content)
}

// table returns the rows of a CSV file that has no quotes, after checking its header.
func (d desk) table(name, header string) (rows [][]string) {
	d.Helper()
	first, rest, _ := strings.Cut(d.read(name), "\n")
	if first != header {
		d.Fatalf("%s starts with %q, want %q", name, first, header)
	}
	for line := range strings.Lines(rest) {
		rows = append(rows, strings.Split(strings.TrimSpace(line), ","))
	}
	return rows
}

// writeNoise writes a square CSV image of random masses.
func (d desk) writeNoise(name string, side int, seed uint64) {
	random := rand.New(rand.NewPCG(seed, 0))
	var image strings.Builder
	for i := 1; i <= side*side; i++ {
		separator := ","
		if i%side == 0 {
			separator = "\n"
		}
		fmt.Fprint(&image, 1+random.IntN(999), separator)
	}
	d.write(name, image.String())
}

// process is a command that runs at the desk.
type process struct {
	*exec.Cmd
	desk           desk
	stdout, stderr bytes.Buffer
}

func (d desk) process(program string, args ...string) *process {
	ctx, cancel := context.WithTimeout(d.Context(), hangLimit)
	d.Cleanup(cancel)
	p := &process{Cmd: exec.CommandContext(ctx, program, args...), desk: d}
	p.Dir, p.Env, p.Stdout, p.Stderr = d.dir, append(os.Environ(), asCommand+"=1"), &p.stdout, &p.stderr
	return p
}

// command returns tsgpu with the words of line and then more as its arguments.
func (d desk) command(line string, more ...string) *process {
	return d.process(d.program, append(strings.Fields(line), more...)...)
}

// shell returns a script in which tsgpu is on the PATH.
func (d desk) shell(script string) *process {
	d.Helper()
	bash, bin := testenv.Tool(d, "bash"), d.TempDir()
	d.must(os.Symlink(d.program, filepath.Join(bin, "tsgpu")))
	p := d.process(bash, "-e", "-o", "pipefail", "-c", script)
	p.Env = append(p.Env, "HOME="+bin, "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	return p
}

func (p *process) start() *process {
	p.desk.Helper()
	p.desk.must(p.Start())
	return p
}

// expect runs the process to its end, and checks its exit code and its standard error.
func (p *process) expect(code int, mentions ...string) *process {
	p.desk.Helper()
	if p.Process == nil {
		p.start()
	}
	_ = p.Wait() // the exit code says it all
	if got := p.ProcessState.ExitCode(); got != code {
		p.desk.Fatalf("%v: exit code %d, want %d\n%s%s", p.Args[1:], got, code, &p.stdout, &p.stderr)
	}
	for _, mention := range mentions {
		if !strings.Contains(p.stderr.String(), mention) {
			p.desk.Errorf("%v: %q does not mention %q", p.Args[1:], &p.stderr, mention)
		}
	}
	return p
}

// printed is the JSON of any command. It is spelled out apart from the command's
// own types, so that a renamed key fails a test.
type printed struct {
	Cost       float64
	LowerBound float64 `json:"lower_bound"`
	Gap        *float64
	Status     string
	Iterations int
	Nodes      int
	Backend    string
	Stages     []string
	Seconds    struct{ Read, Solve float64 }
	Valid      bool
}

func (p *process) decode(into any) {
	p.desk.Helper()
	if err := json.Unmarshal(p.stdout.Bytes(), into); err != nil {
		p.desk.Fatalf("%v: %v in %q", p.Args[1:], err, &p.stdout)
	}
}

func (p *process) json() (answer printed) {
	p.desk.Helper()
	p.decode(&answer)
	return answer
}

// encloses checks the printed bounds against an optimum that is known to a relative tolerance.
func (p *process) encloses(optimum, tolerance, eps float64) printed {
	p.desk.Helper()
	a, slack := p.json(), tolerance*math.Abs(optimum)
	if a.LowerBound > optimum+slack || a.Cost < optimum-slack || a.Gap == nil || *a.Gap > eps {
		p.desk.Errorf("%v: want bounds around %g with a gap of at most %g, got %s", p.Args[1:], optimum, eps, &p.stdout)
	}
	return a
}

const (
	roads  = " samples/roads.csv --demand samples/depots.csv "
	images = " samples/ring.png samples/spots.png "
	proof  = " --flow flow.csv --potentials potentials.csv "
)
