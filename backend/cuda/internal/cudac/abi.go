package cudac

import (
	"strconv"

	"github.com/tsgpu/tsgpu/internal/ir"
)

// What the rendered code and its caller agree on.
const (
	// Warp is the number of threads that run in step, and of rows in a slice.
	Warp = 32
	// BlockThreads lets every GPU since Maxwell fill its multiprocessors.
	BlockThreads = 256
	// WalkThreads is the largest block that leaves a thread 128 registers, which
	// the walk kernel needs to hold every other kernel with no spill.
	WalkThreads = 512
	// Walk names the kernel that runs a table of small launches in one block.
	Walk = "walk"
	// MeetingWords is the zeroed scratch that each of a kernel's reductions needs, in 32-bit words.
	MeetingWords = maxReducingBlocks + 1

	// maxReducingBlocks about fills the largest GPUs, and leaves the last block four
	// partial results a thread.
	maxReducingBlocks = 1024
	// stepHeader is the words before a step's arguments: its kernel and its length.
	stepHeader = 2
)

// Arguments are a launch's size and device addresses.
type Arguments struct {
	Rows int
	// Meetings has MeetingWords for each reduction.
	Meetings uint64
	// Matrices has the addresses of each matrix's arrays, in the order of its struct.
	Matrices []uint64
	Buffers  []uint64
}

// Parameter returns the struct that a kernel takes.
func (a Arguments) Parameter() []uint64 {
	return append(append([]uint64{uint64(a.Rows), a.Meetings}, a.Matrices...), a.Buffers...)
}

// AppendStep adds a launch to a table for the walk kernel.
func AppendStep(table []uint64, kernel *ir.Kernel, a Arguments) []uint64 {
	parameter := a.Parameter()
	return append(append(table, number(kernel), uint64(stepHeader+len(parameter))), parameter...)
}

// Blocks returns the grid for a kernel. Even no rows need a block, to write the reductions.
func Blocks(kernel *ir.Kernel, rows int) int {
	blocks := max(1, (rows+BlockThreads-1)/BlockThreads)
	if Reductions(kernel) > 0 {
		return min(blocks, maxReducingBlocks)
	}
	return blocks
}

// Reductions counts a kernel's Reduce instructions.
func Reductions(kernel *ir.Kernel) int {
	count := 0
	for _, in := range kernel.Code {
		if in.Op == ir.Reduce {
			count++
		}
	}
	return count
}

// number is a kernel's name read as a numeral, so it is the same in every module.
func number(kernel *ir.Kernel) uint64 {
	n, _ := strconv.ParseUint(kernel.Name()[1:], 16, 64) // a name is "k" and a short hash in hexadecimal
	return n
}
