package pipe

import (
	"io"
	"os"

	"golang.org/x/sys/unix"
)

// Splicer returns a writer for a file. If that is a pipe, a long write lends it the
// pages in place of a copy, which makes it about three times as fast.
func Splicer(file *os.File) io.Writer { return splicer{file} }

type splicer struct{ file *os.File }

// leastSplice is the default capacity of a pipe. A shorter write has nothing to lend.
const leastSplice = 64 << 10

// Write copies the last pipeful. Once that has gone in, the reader has taken all that
// was lent, and the caller may use its memory again.
func (s splicer) Write(data []byte) (int, error) {
	lent := 0
	if len(data) > leastSplice {
		capacity, err := unix.FcntlInt(s.file.Fd(), unix.F_GETPIPE_SZ, 0)
		for err == nil && lent < len(data)-capacity {
			part := unix.Iovec{Base: &data[lent]}
			part.SetLen(len(data) - capacity - lent)
			var n int
			// A sandbox may forbid the call. Any fault of the pipe itself shows again below.
			if n, err = unix.Vmsplice(int(s.file.Fd()), []unix.Iovec{part}, 0); err == nil {
				lent += n
			}
		}
	}
	n, err := s.file.Write(data[lent:])
	return lent + n, err
}
