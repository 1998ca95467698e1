package output

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func text(t *testing.T, name, content string) File {
	t.Helper()
	target, err := NewGuard().Claim(name)
	must(t, err)
	return File{target, func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}}
}

func expectContent(t *testing.T, name, want string) {
	t.Helper()
	if got, err := os.ReadFile(name); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", name, got, err, want)
	}
}

func expectFiles(t *testing.T, want string) {
	t.Helper()
	names, err := filepath.Glob("*")
	if got := strings.Join(names, " "); err != nil || got != want {
		t.Errorf("the folder holds %q (%v), want %q", got, err, want)
	}
}

func needLinks(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix links and permissions")
	}
}

func TestClaimLeavesNothingBehind(t *testing.T) {
	t.Chdir(t.TempDir())
	text(t, "new.csv", "")
	expectFiles(t, "")
}

func TestOneFailureKeepsEveryEarlierFile(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Write(text(t, "a", "old a"), text(t, "b", "old b")))
	broken, cause := text(t, "b", ""), errors.New("no space")
	broken.Encode = func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 3*bufferSize))
		return cause
	}
	if err := Write(text(t, "a", "new a"), text(t, "c", "new c"), broken); !errors.Is(err, cause) ||
		!strings.Contains(err.Error(), "write b:") {
		t.Errorf("got %v, want the cause and the file", err)
	}
	expectContent(t, "a", "old a")
	expectContent(t, "b", "old b")
	expectFiles(t, "a b")
}

func TestClaimRefuses(t *testing.T) {
	needLinks(t)
	t.Chdir(t.TempDir())
	must(t, errors.Join(os.WriteFile("input", nil, 0o666), os.Mkdir("folder", 0o777), os.Link("input", "hard"),
		os.Symlink("input", "soft"), os.Symlink(".", "here"), os.Symlink("loop", "loop"), os.Symlink("taken", "dangling")))
	for name, want := range map[string]string{
		"input": "is the input soft", "./folder/../input": "is the input", "hard": "is the input", "soft": "is the input",
		"here/input": "is the input", "folder": "is a folder", "absent/": "not the name", "absent/x": "no folder absent",
		"input/x": "not a directory", "loop": "links", "here/taken": "another output", "dangling": "another output",
	} {
		guard := NewGuard("soft", "missing")
		_, err := guard.Claim("taken")
		must(t, err)
		if _, err := guard.Claim(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestReadOnlyIsRefused(t *testing.T) {
	needLinks(t)
	if os.Geteuid() == 0 {
		t.Skip("root may write anything")
	}
	t.Chdir(t.TempDir())
	must(t, errors.Join(os.WriteFile("file", nil, 0o444), os.Mkdir("folder", 0o555)))
	for _, name := range []string{"file", "folder/new"} {
		if _, err := NewGuard().Claim(name); !errors.Is(err, os.ErrPermission) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestWriteKeepsLinksAndPermissions(t *testing.T) {
	needLinks(t)
	t.Chdir(t.TempDir())
	must(t, errors.Join(os.WriteFile("private", nil, 0o600), os.Mkdir("sub", 0o777),
		os.Symlink("../private", "sub/link"), os.Symlink("future", "dangling")))
	must(t, Write(text(t, "sub/link", "one"), text(t, "dangling", "two")))
	expectContent(t, "private", "one")
	expectContent(t, "future", "two")
	if info, err := os.Stat("private"); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("got %v, %v; want the permissions kept", info, err)
	}
}

func TestCompressionFollowsTheName(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, unpack := range map[string]func(io.Reader) (io.Reader, error){
		"f.CSV.gz":  func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) },
		"f.csv.zst": func(r io.Reader) (io.Reader, error) { return zstd.NewReader(r, zstd.WithDecoderConcurrency(1)) },
	} {
		must(t, Write(text(t, name, "1,2")))
		packed, err := os.ReadFile(name)
		must(t, err)
		r, err := unpack(strings.NewReader(string(packed)))
		must(t, err)
		if got, err := io.ReadAll(r); err != nil || string(got) != "1,2" || Extension(name) != "csv" || !IsCompressed(name) {
			t.Errorf("%s unpacks to %q (%v), with extension %q", name, got, err, Extension(name))
		}
	}
}
