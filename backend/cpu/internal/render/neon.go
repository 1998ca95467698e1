package render

import (
	"fmt"
	"math"
	"strings"

	"github.com/tsgpu/tsgpu/internal/ir"
)

const neonLanes = 4

// General registers that hold one thing throughout a kernel. R4 to R12 are scratch.
const (
	neonRow      = "R0"
	neonEnd      = "R1"
	neonBuffers  = "R2"
	neonMatrices = "R3"
)

// neonWords are the encodings, on four float32 lanes, of instructions that Go's
// assembler lacks, before the registers are filled in.
var neonWords = map[string]uint32{
	"fadd": 0x4e20d400, "fsub": 0x4ea0d400, "fmul": 0x6e20dc00, "fdiv": 0x6e20fc00,
	"fmin": 0x4ea0f400, "fmax": 0x4e20f400, "fsqrt": 0x6ea1f800, "fmla": 0x4e20cc00,
	"and": 0x4e201c00, "bic": 0x4e601c00, "orr": 0x4ea01c00, "eor": 0x6e201c00,
	"shl23": 0x4f375400, "uzp1": 0x4e801800, "zip1": 0x4e803800,
	// On two lanes of 64 bits.
	"fadd.d": 0x4e60d400, "fsub.d": 0x4ee0d400, "fmul.d": 0x6e60dc00, "fdiv.d": 0x6e60fc00,
	"fmin.d": 0x4ee0f400, "fmax.d": 0x4e60f400, "fsqrt.d": 0x6ee1f800, "fmla.d": 0x4e60cc00,
	"fcvtl": 0x0e617800, "fcvtn": 0x0e616800, "sxtl": 0x0f20a400,
}

var neonMnemonics = map[primitive]string{
	add: "fadd", sub: "fsub", mul: "fmul", div: "fdiv", minimum: "fmin", maximum: "fmax",
	and: "and", andNot: "bic", or: "orr", xor: "eor", sqrt: "fsqrt", toExponent: "shl23",
}

// NEON renders the kernels as arm64 assembly.
func NEON(kernels []*ir.Kernel) ([]byte, error) {
	var out strings.Builder
	out.WriteString(header + "#include \"textflag.h\"\n")
	for _, kernel := range kernels {
		n := &neon{place: place{source: kernel}}
		n.kernel(kernel)
		fmt.Fprintf(&out, "\nTEXT ·%s(SB), NOSPLIT, $0-56\n", symbol(kernel, "neon"))
		if err := n.print(&out); err != nil {
			return nil, fmt.Errorf("kernel %s: %w", kernel.Name(), err)
		}
	}
	return []byte(out.String()), nil
}

// virtual is a vector register before allocation.
type virtual int

// line is assembly text with a %d for each register, or else a mnemonic of neonWords.
type line struct {
	text      string
	registers []virtual
}

type neon struct {
	place
	lines     []line
	registers virtual
	labels    int
	masks     []virtual
	totals    []virtual
}

func (n *neon) kernel(kernel *ir.Kernel) {
	n.say("MOVD args+0(FP), R4")
	n.say("MOVD (R4), " + neonBuffers)
	n.say(fmt.Sprintf("MOVD %d(R4), %s", argsMatrices, neonMatrices))
	n.say("MOVD begin+8(FP), " + neonRow)
	n.say("MOVD end+16(FP), " + neonEnd)
	n.say("MOVD mask+24(FP), R4")
	if n.masks = []virtual{n.read("(R4)")}; kernel.IsWide() {
		n.masks = []virtual{n.define("sxtl", n.masks[0]), n.define("sxtl", n.define("FMOVD 8(R4), F%d"))}
	}
	for _, f := range reductions(kernel) {
		n.totals = append(n.totals, number(n, f.Identity()))
	}
	n.loop(neonRow, neonEnd, neonLanes, func() { renderBody(n) }, n.masks...)
	n.say("MOVD partials_base+32(FP), R4")
	for r, total := range n.totals {
		n.say(fmt.Sprintf("FMOVQ F%%d, %d(R4)", n.partialOffset(r, neonLanes)), total)
	}
	n.say("RET")
}

// loop emits: for ; i < end; i += step { body }. The registers kept are those that
// the body reads and nothing after it does.
func (n *neon) loop(i, end string, step int, body func(), kept ...virtual) {
	n.labels++
	label := n.labels
	n.say(fmt.Sprintf("B test%d", label))
	n.say(fmt.Sprintf("loop%d:", label))
	body()
	n.say(fmt.Sprintf("ADD $%d, %s", step, i))
	n.say(fmt.Sprintf("test%d:", label))
	n.say(fmt.Sprintf("CMP %s, %s", end, i))
	n.say(fmt.Sprintf("BLT loop%d", label))
	n.say("", kept...)
}

func (n *neon) say(text string, registers ...virtual) {
	n.lines = append(n.lines, line{text, registers})
}

// define emits an instruction whose first register is a new one, and returns that.
func (n *neon) define(text string, operands ...virtual) virtual {
	n.registers++
	n.say(text, append([]virtual{n.registers}, operands...)...)
	return n.registers
}

func (n *neon) read(address string) virtual { return n.define("FMOVQ " + address + ", F%d") }

// address leaves in a register the address of a buffer's element index, or of its first.
func (n *neon) address(buffer int, index, register string) {
	n.say(fmt.Sprintf("MOVD %d(%s), %s", buffer*sliceHeader, neonBuffers, register))
	n.say(fmt.Sprintf("ADD $%d, %s", n.firstByte(buffer, neonLanes), register))
	if index != "" {
		n.say(fmt.Sprintf("ADD %s<<%d, %s", index, log2(n.elementSize(buffer)), register))
	}
}

func (n *neon) load(buffer int) virtual {
	n.address(buffer, neonRow, "R4")
	return n.readOf(buffer)
}

// readOf reads a buffer at R4, into the kernel's precision.
func (n *neon) readOf(buffer int) virtual {
	if n.converts(buffer) {
		return n.define("fcvtl", n.define("FMOVD (R4), F%d"))
	}
	return n.read("(R4)")
}

func (n *neon) broadcast(buffer int) virtual {
	n.address(buffer, "", "R4")
	return n.readOf(buffer)
}

func (n *neon) constant(word uint32) virtual {
	n.say(fmt.Sprintf("MOVD $%#x, R4", word))
	return n.define("VDUP R4, V%d.S4")
}

func (n *neon) number(x float64) virtual {
	if !n.source.IsWide() {
		return n.constant(math.Float32bits(float32(x)))
	}
	n.say(fmt.Sprintf("MOVD $%#x, R4", math.Float64bits(x)))
	return n.define("VDUP R4, V%d.D2")
}

func (n *neon) mask() virtual { return n.masks[n.half] }

// mnemonic returns an instruction's form in the kernel's precision.
func (n *neon) mnemonic(name string) string {
	if _, differs := neonWords[name+".d"]; differs && n.source.IsWide() {
		return name + ".d"
	}
	return name
}

func (n *neon) store(buffer int, v virtual) {
	n.address(buffer, neonRow, "R4")
	if n.converts(buffer) {
		n.say("FMOVD F%d, (R4)", n.define("fcvtn", v))
	} else {
		n.say("FMOVQ F%d, (R4)", v)
	}
}

func (n *neon) apply(p primitive, a, b virtual) virtual {
	switch p {
	case sqrt, toExponent:
		return n.define(n.mnemonic(neonMnemonics[p]), a)
	case andNot:
		a, b = b, a
	}
	return n.define(n.mnemonic(neonMnemonics[p]), a, b)
}

func (n *neon) accumulate(reduction int, p primitive, v virtual) {
	n.say(n.mnemonic(neonMnemonics[p]), n.totals[reduction], n.totals[reduction], v)
}
