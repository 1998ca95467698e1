package batch

import (
	"math"
	"os"

	"golang.org/x/sys/windows"
)

// lock waits for sole use of the file, where the file system has locks. Windows
// enforces them, so the byte locked lies past any end and readers are not held up.
func lock(f *os.File) (unlock func()) {
	region := &windows.Overlapped{OffsetHigh: math.MaxInt32}
	_ = windows.LockFileEx(windows.Handle(f.Fd()), windows.LOCKFILE_EXCLUSIVE_LOCK, 0, 1, 0, region)
	return func() { _ = windows.UnlockFileEx(windows.Handle(f.Fd()), 0, 1, 0, region) }
}
