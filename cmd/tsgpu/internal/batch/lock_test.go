package batch

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFileWithoutLocksServesOneRunOnly(t *testing.T) {
	path, noLocks := filepath.Join(t.TempDir(), "results"), errors.New("no locks available")
	var runs [2]*Journal
	for i := range runs {
		j, err := openJournal(path, func(*os.File) (func(), error) { return func() {}, noLocks })
		if err != nil || !errors.Is(j.Unlocked, noLocks) {
			t.Fatalf("got %+v and %v", j, err)
		}
		defer j.Close()
		runs[i] = j
	}
	record := func(j *Journal, key string) error {
		stamp := Stamp{Version: Version, Key: key}
		return j.Append(stamp, stamp)
	}
	if err := errors.Join(record(runs[0], "a"), record(runs[0], "b")); err != nil {
		t.Fatal(err)
	}
	if err := record(runs[1], "c"); !strings.Contains(fmt.Sprint(err), "another run is writing") {
		t.Errorf("got %v", err)
	}
	if text, _ := os.ReadFile(path); strings.Count(string(text), "\n") != 2 {
		t.Errorf("the file holds %q", text)
	}
}
