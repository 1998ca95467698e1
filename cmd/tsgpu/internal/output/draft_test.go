package output

import (
	"os"
	"strings"
	"testing"
	"time"
)

func TestAResultThatCannotReplaceItsTargetIsKept(t *testing.T) {
	t.Chdir(t.TempDir())
	blocked, free := text(t, "flow.csv", "flow"), text(t, "plan.csv", "plan")
	must(t, os.MkdirAll("flow.csv/in-the-way", 0o777))
	err := Write(blocked, free)
	if err == nil {
		t.Fatal("a file replaced a folder")
	}
	_, kept, _ := strings.Cut(err.Error(), "; the result is kept as ")
	if !strings.HasPrefix(err.Error(), "cannot write flow.csv: ") || !strings.HasSuffix(kept, "-flow.csv") {
		t.Errorf("got %v", err)
	}
	expectContent(t, kept, "flow")
	expectContent(t, "plan.csv", "plan")
}

func TestOnlyAbandonedDraftsAreSwept(t *testing.T) {
	t.Chdir(t.TempDir())
	abandoned, live := ".tsgpu-"+strings.Repeat("A", 26)+".tmp", ".tsgpu-"+strings.Repeat("B", 26)+".tmp"
	for name, age := range map[string]time.Duration{
		abandoned: 2 * abandonedAfter, live: time.Hour, ".tsgpu-mine.tmp": 2 * abandonedAfter,
	} {
		must(t, os.WriteFile(name, nil, 0o666))
		must(t, os.Chtimes(name, time.Time{}, time.Now().Add(-age)))
	}
	must(t, Write(text(t, "flow.csv", "flow")))
	expectFiles(t, live+" .tsgpu-mine.tmp flow.csv")
}
