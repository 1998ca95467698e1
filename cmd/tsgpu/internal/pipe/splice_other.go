//go:build !linux

package pipe

import (
	"io"
	"os"
)

// Splicer returns the file itself: only Linux can lend pages to a pipe.
func Splicer(file *os.File) io.Writer { return file }
