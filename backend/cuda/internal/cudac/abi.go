package cudac

import (
	"math/bits"
	"slices"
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
	// MaxLanes is the most problems in a batch. Their number is a power of two, and at least a block.
	MaxLanes = 1024
	// TileSlices is the number of a stencil's slices that are stored together.
	TileSlices = 64

	// maxReducingBlocks about fills the largest GPUs, and leaves the last block four
	// partial results a thread.
	maxReducingBlocks = 1024
	// stepHeader is the words before a step's arguments: its kernel and its length.
	stepHeader = 2
	// maxGroups is the most blocks that a batch's lanes are spread over.
	maxGroups = MaxLanes / BlockThreads
)

// MeetingWords returns the zeroed scratch that each of a kernel's reductions needs, in 32-bit words:
// the counters, and then a float64 for each block or, in a batch, for each thread.
func MeetingWords(lanes int) int {
	if lanes > 1 {
		return maxGroups + 2*maxReducingBlocks*BlockThreads
	}
	return maxGroups + 2*maxReducingBlocks
}

// Arguments are a launch's size and device addresses.
type Arguments struct {
	// Rows is the size of the space, each of whose elements has so many Lanes.
	Rows, Lanes int
	// Meetings has MeetingWords for each reduction.
	Meetings uint64
	// Lines is nil unless the kernel has a scan.
	Lines *ir.Lines
	// Matrices has the addresses of each matrix's arrays, in the order of its struct.
	Matrices []uint64
	Buffers  []uint64
}

// Parameter returns the struct that a kernel takes.
func (a Arguments) Parameter() []uint64 {
	parameter := []uint64{uint64(a.Rows*a.Lanes) | uint64(bits.TrailingZeros(uint(a.Lanes)))<<32, a.Meetings}
	if l := a.Lines; l != nil {
		ints := slices.Concat(l.Shape[:], l.Offset[:], []int{l.Pitch, l.Shift()})
		for pair := range slices.Chunk(ints, 2) {
			parameter = append(parameter, uint64(uint32(pair[0]))|uint64(pair[1])<<32)
		}
	}
	return slices.Concat(parameter, a.Matrices, a.Buffers)
}

// AppendStep adds a launch to a table for the walk kernel.
func AppendStep(table []uint64, kernel *ir.Kernel, a Arguments) []uint64 {
	parameter := a.Parameter()
	return append(append(table, number(kernel), uint64(stepHeader+len(parameter))), parameter...)
}

// Blocks returns the grid for a kernel. Even no rows need a block, to write the reductions.
func Blocks(kernel *ir.Kernel, rows, lanes int) int {
	if lanes > 1 {
		if Reductions(kernel) > 0 {
			rows = min(rows, maxReducingBlocks/maxGroups)
		}
		return max(1, rows) * lanes / BlockThreads
	}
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
