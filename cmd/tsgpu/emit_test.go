package main

import (
	"strings"
	"testing"
)

func TestEmit(t *testing.T) {
	d := newDesk(t)
	for flags, want := range map[string]string{
		"--list": "weighted-product", "": "program weighted-product: 1 kernels", "--format dot": `digraph "weighted-product"`,
		"--backend go": "\nfunc k", "--backend avx2": "Y0", "--backend avx512": "Z0", "--backend neon": "WORD",
		"--backend cuda": "__global__",
	} {
		if got := d.command("emit weighted-product " + flags).expect(0).stdout.String(); !strings.Contains(got, want) {
			t.Errorf("%q lacks %q:\n%s", flags, want, got)
		}
	}
	d.command("emit nothing").expect(2, "--list")
}
