//go:build unix

package output

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"syscall"
	"testing"
)

// The test runs itself as the writer, and kills that in the middle of its second file.
func TestKillInMidWrite(t *testing.T) {
	const role = "TSGPU_TEST_WRITER"
	if os.Getenv(role) != "" {
		stuck := text(t, "b", "")
		stuck.Encode = func(w io.Writer) error {
			_, _ = w.Write(make([]byte, 3*bufferSize))
			fmt.Println("writing")
			_, err := io.ReadAll(os.Stdin)
			return err
		}
		must(t, Write(text(t, "a", "new a"), stuck))
		return
	}
	self, err := os.Executable()
	must(t, err)
	t.Chdir(t.TempDir())
	must(t, Write(text(t, "a", "old a"), text(t, "b", "old b")))
	writer := exec.Command(self, "-test.run=^TestKillInMidWrite$")
	writer.Env = append(os.Environ(), role+"=1")
	_, inErr := writer.StdinPipe()
	said, outErr := writer.StdoutPipe()
	must(t, errors.Join(inErr, outErr, writer.Start()))
	line, _ := bufio.NewReader(said).ReadString('\n')
	must(t, writer.Process.Kill())
	if err := writer.Wait(); line != "writing\n" || err == nil {
		t.Fatalf("the writer said %q and ended with %v", line, err)
	}
	expectContent(t, "a", "old a")
	expectContent(t, "b", "old b")
}

func TestNamedPipeIsWrittenInPlace(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, syscall.Mkfifo("pipe", 0o666))
	file := text(t, "pipe", "through") // must not wait for a reader
	done := make(chan error)
	go func() { done <- Write(file) }()
	expectContent(t, "pipe", "through")
	must(t, <-done)
}

func TestDescriptorIsAppendedTo(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("log", []byte("before "), 0o666))
	log, err := os.OpenFile("log", os.O_WRONLY|os.O_APPEND, 0)
	must(t, err)
	defer log.Close()
	must(t, Write(text(t, fmt.Sprint("/dev/fd/", log.Fd()), "after")))
	expectContent(t, "log", "before after")
}
