// Package output writes files whole or not at all, and never over an input.
package output

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
)

// Standard is the path that means standard output, or standard input among inputs.
const Standard = "-"

// maxLinks bounds a chain of symbolic links, as Linux does.
const maxLinks = 40

// descriptorPath matches the names of a process's open files.
var descriptorPath = regexp.MustCompile(`^(/dev|/proc/\d+(/task/\d+)?)/fd/\d+$`)

// Target is a place that was found fit to write to.
type Target struct {
	name     string      // as the user gave it
	path     string      // with links followed
	existing fs.FileInfo // nil if there is no such file yet
	stream   bool        // a pipe, device or open descriptor, which cannot be replaced
	stdout   bool
}

// Guard hands out the targets of one run. No two of them are the same file, and
// none is an input, by any name or link.
type Guard struct {
	inputs  fileSet
	outputs fileSet
	paths   map[string]string // outputs that did not exist when claimed
}

// NewGuard returns a Guard for a run that reads the inputs.
func NewGuard(inputs ...string) *Guard {
	g := &Guard{paths: map[string]string{}}
	for _, name := range inputs {
		info, err := os.Stat(name)
		if name == Standard {
			info, err = os.Stdin.Stat()
		}
		if err == nil && info.Mode().IsRegular() {
			g.inputs = append(g.inputs, namedFile{name, info})
		}
	}
	return g
}

// Claim checks that name can be written, and changes nothing there.
func (g *Guard) Claim(name string) (*Target, error) {
	t, err := locate(name)
	if err == nil {
		err = g.reserve(t)
	}
	if err == nil && !t.stream {
		err = t.probe()
	}
	if err != nil {
		return nil, writeError(name, err)
	}
	return t, nil
}

func (g *Guard) reserve(t *Target) error {
	if other, taken := g.paths[t.path]; taken {
		return sharedOutput(other)
	}
	if t.existing == nil {
		g.paths[t.path] = t.name
		return nil
	}
	if input, taken := g.inputs.find(t.existing); taken {
		return fmt.Errorf("it is the input %s; choose another name", input)
	}
	if other, taken := g.outputs.find(t.existing); taken && !t.stream {
		return sharedOutput(other)
	}
	g.outputs = append(g.outputs, namedFile{t.name, t.existing})
	return nil
}

func sharedOutput(other string) error {
	return fmt.Errorf("another output goes to %s too; give each its own name", other)
}

// Name returns the path as it was claimed.
func (t *Target) Name() string { return t.name }

// IsStdout reports whether the target is standard output, by any name.
func (t *Target) IsStdout() bool { return t.stdout }

// IsStream reports whether the target is a pipe or the like: it is written in
// place, and cannot be read back.
func (t *Target) IsStream() bool { return t.stream }

func locate(name string) (*Target, error) {
	t := &Target{name: name, path: name}
	stdout, _ := os.Stdout.Stat() // nil if it is closed, and then equal to nothing
	if name == Standard {
		t.existing, t.stream, t.stdout = stdout, true, true
		return t, nil
	}
	info, err := os.Stat(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if name == "" || os.IsPathSeparator(name[len(name)-1]) {
			return nil, errors.New("that is not the name of a file")
		}
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a folder; name a file in it")
	default:
		t.existing = info
		t.stdout = os.SameFile(info, stdout) && name != os.DevNull
		t.stream = t.stdout || !info.Mode().IsRegular()
	}
	if t.stream {
		return t, nil
	}
	t.path, err = followLinks(name)
	t.stream = t.existing != nil && descriptorPath.MatchString(t.path)
	return t, err
}

// followLinks returns the absolute path that a write to path would reach. Unlike
// filepath.EvalSymlinks, it follows a link to a file that does not exist yet.
func followLinks(path string) (string, error) {
	for range maxLinks {
		dir, base := filepath.Split(path)
		resolved, err := filepath.EvalSymlinks(dir + ".")
		if errors.Is(err, fs.ErrNotExist) {
			return "", fmt.Errorf("there is no folder %s; create it first", filepath.Clean(dir))
		} else if err != nil {
			return "", err
		}
		path = filepath.Join(resolved, base)
		link, err := os.Readlink(path)
		if err != nil || descriptorPath.MatchString(path) {
			return filepath.Abs(path)
		}
		if path = link; !filepath.IsAbs(link) {
			path = resolved + string(filepath.Separator) + link
		}
	}
	return "", errors.New("too many symbolic links")
}

// probe tries what Write will need. It also refuses a read-only file, which a
// rename would replace without asking.
func (t *Target) probe() error {
	if t.existing != nil {
		f, err := os.OpenFile(t.path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		f.Close()
	}
	draft, err := t.createDraft()
	if err != nil {
		return err
	}
	draft.Close()
	return os.Remove(draft.Name())
}

// writeError names the user's file, and not the draft that the system speaks of.
func writeError(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	} else if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", name, err)
}

// fileSet finds a file by its identity, whatever name it goes by.
type fileSet []namedFile

type namedFile struct {
	name string
	info fs.FileInfo
}

func (s fileSet) find(info fs.FileInfo) (name string, found bool) {
	for _, f := range s {
		if os.SameFile(f.info, info) {
			return f.name, true
		}
	}
	return "", false
}
