package render

import (
	"errors"
	"fmt"
	"math/bits"
	"strings"
)

// print allocates registers, each from its first mention to its last, and writes the code.
func (n *neon) print(out *strings.Builder) error {
	lastUse := map[virtual]int{}
	for i, l := range n.lines {
		for _, v := range l.registers {
			lastUse[v] = i
		}
	}
	assigned, free := map[virtual]int{}, ^uint32(0)
	for i, l := range n.lines {
		var physical []any
		for _, v := range l.registers {
			if _, ok := assigned[v]; !ok {
				if free == 0 {
					return errors.New("more than 32 live vectors")
				}
				assigned[v] = bits.TrailingZeros32(free)
				free &= free - 1
			}
			physical = append(physical, assigned[v])
		}
		for _, v := range l.registers {
			if lastUse[v] == i {
				free |= 1 << assigned[v]
			}
		}
		printLine(out, l.text, physical)
	}
	return nil
}

func printLine(out *strings.Builder, text string, registers []any) {
	word, encoded := neonWords[text]
	switch {
	case encoded:
		for i, register := range registers {
			word |= uint32(register.(int)) << []int{0, 5, 16}[i]
		}
		fmt.Fprintf(out, "\tWORD $%#08x // %s%s\n", word,
			text, fmt.Sprintf(strings.Repeat(" v%d", len(registers)), registers...))
	case strings.HasSuffix(text, ":"):
		fmt.Fprintln(out, text)
	case text != "":
		fmt.Fprintf(out, "\t"+text+"\n", registers...)
	}
}
