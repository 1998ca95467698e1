package batch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	firstLine  = `{"version":1,"key":"a","exit":0}` + "\n"
	secondLine = `{"version":1,"key":"b","exit":2}` + "\n"
)

func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	if !filepath.IsAbs(name) {
		name = filepath.Join(t.TempDir(), name)
	}
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return name
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func open(t *testing.T, path string) *Journal {
	t.Helper()
	j, err := OpenJournal(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { j.Close() })
	return j
}

func TestJournalCutAnywhereResumes(t *testing.T) {
	whole := firstLine + secondLine
	for cut := range len(whole) + 1 {
		for _, padding := range []string{"", "\x00\x00"} {
			path := writeFile(t, "results", whole[:cut]+padding)
			j := open(t, path)
			for _, stamp := range []Stamp{{Version, "a", 0}, {Version, "b", 2}} {
				if _, found := j.Lookup(stamp.Key); found {
					continue
				}
				if err := j.Append(stamp, stamp); err != nil {
					t.Fatal(err)
				}
			}
			if got := contentOf(t, path); got != whole {
				t.Fatalf("cut at %d: the journal ends as %q", cut, got)
			}
		}
	}
}

func TestJournalLeavesOtherFilesAlone(t *testing.T) {
	for _, content := range []string{
		"a,b", "a,b\n", `{"name":1}`, "42", firstLine + "notes", `{"version":1,"ke` + firstLine,
		`{"version":2,"key":"a"}` + "\n", `{"version":1}` + "\n", strings.Repeat("x", 2*maxLine),
	} {
		path := writeFile(t, "results", content)
		if _, err := OpenJournal(path); !errors.Is(err, ErrNotResults) || contentOf(t, path) != content {
			t.Errorf("%.40q: got %v, and must be left as it was", content, err)
		}
	}
}

func TestLastLineOfAKeyCounts(t *testing.T) {
	j := open(t, writeFile(t, "results", secondLine+"\r\n"+`{"version":1,"key":"b","exit":0,"new":[]}`+"\r\n"))
	if exit, found := j.Lookup("b"); exit != 0 || !found || j.Len() != 1 {
		t.Errorf("got %d, %v and %d keys", exit, found, j.Len())
	}
}

func TestJournalsShareAFileWithoutRepeats(t *testing.T) {
	const keys = 40
	path := writeFile(t, "results", "")
	journals := []*Journal{open(t, path), open(t, path), open(t, path)}
	err := Each(t.Context(), keys*len(journals), 6, func(_ context.Context, i int) error {
		stamp := Stamp{Version: Version, Key: fmt.Sprint(i / len(journals))}
		return journals[i%len(journals)].Append(stamp, stamp)
	})
	if lines := strings.Count(contentOf(t, path), "\n"); err != nil || lines != keys || open(t, path).Len() != keys {
		t.Errorf("got %d lines and %v, want %d distinct ones", lines, err, keys)
	}
}
