//go:build unix

package batch

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// lockFile waits for sole use of the file. Some cluster file systems have no locks.
func lockFile(f *os.File) (unlock func(), err error) {
	for err = unix.EINTR; errors.Is(err, unix.EINTR); {
		err = unix.Flock(int(f.Fd()), unix.LOCK_EX)
	}
	return func() { _ = unix.Flock(int(f.Fd()), unix.LOCK_UN) }, err
}
