package output

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"time"
)

// abandonedAfter is the age from which a draft is taken for that of a killed run. A live one is
// being written to, and another machine's clock may be a time zone out.
const abandonedAfter = 24 * time.Hour

// draftName matches only what createDraft makes.
var draftName = regexp.MustCompile(`^\.tsgpu-[A-Z2-7]{26,}\.tmp$`)

// swept has the folders that this process has cleared of abandoned drafts.
var swept sync.Map

func replace(files []File) error {
	drafts := make([]string, 0, len(files))
	for _, f := range files {
		draft, err := f.Target.createDraft()
		if err == nil {
			drafts = append(drafts, draft.Name())
			err = cmp.Or(f.encode(draft), draft.Sync(), draft.Close())
		}
		if err != nil {
			for _, name := range drafts {
				_ = os.Remove(name) // or a later sweep does
			}
			return writeError(f.Target.name, err)
		}
	}
	var failures []error
	for i, f := range files {
		if err := os.Rename(drafts[i], f.Target.path); err != nil {
			failures = append(failures, f.Target.rescue(drafts[i], err))
		}
	}
	return errors.Join(failures...)
}

// rescue keeps a finished draft that could not replace its target, as happens on Windows
// while a spreadsheet has that open. The new name ends as the target's does.
func (t *Target) rescue(draft string, cause error) error {
	folder, base := filepath.Split(t.path)
	kept := filepath.Join(folder, "unsaved-"+strings.ToLower(rand.Text()[:6])+"-"+base)
	if _, err := os.Lstat(kept); err == nil || os.Rename(draft, kept) != nil {
		kept = draft
	}
	return fmt.Errorf("%w; the result is kept as %s", writeError(t.name, cause), kept)
}

// createDraft makes a hidden file beside the target, with the permissions of the
// file that it will replace.
func (t *Target) createDraft() (*os.File, error) {
	name := filepath.Join(filepath.Dir(t.path), ".tsgpu-"+rand.Text()+".tmp")
	draft, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	if t.existing != nil {
		_ = draft.Chmod(t.existing.Mode().Perm()) // some file systems have no permissions
	}
	sweep(filepath.Dir(t.path))
	return draft, nil
}

// sweep deletes a folder's abandoned drafts, as far as it may, once in a process.
func sweep(folder string) {
	if _, done := swept.LoadOrStore(folder, true); done {
		return
	}
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if !draftName.MatchString(entry.Name()) || !entry.Type().IsRegular() {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > abandonedAfter {
			_ = os.Remove(filepath.Join(folder, entry.Name()))
		}
	}
}
