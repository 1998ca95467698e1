package batch

import (
	"math"
	"os"

	"golang.org/x/sys/windows"
)

// lockFile waits for sole use of the file, where the file system has locks. Windows
// enforces them, so the byte locked lies past any end and readers are not held up.
func lockFile(f *os.File) (unlock func(), err error) {
	region := &windows.Overlapped{OffsetHigh: math.MaxInt32}
	err = windows.LockFileEx(windows.Handle(f.Fd()), windows.LOCKFILE_EXCLUSIVE_LOCK, 0, 1, 0, region)
	return func() { _ = windows.UnlockFileEx(windows.Handle(f.Fd()), 0, 1, 0, region) }, err
}
