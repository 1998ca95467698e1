//go:build unix

package batch

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// lock waits for sole use of the file. Some cluster file systems have no locks;
// there it carries on, and each process needs a file of its own.
func lock(f *os.File) (unlock func()) {
	for errors.Is(unix.Flock(int(f.Fd()), unix.LOCK_EX), unix.EINTR) {
		continue
	}
	return func() { _ = unix.Flock(int(f.Fd()), unix.LOCK_UN) }
}
