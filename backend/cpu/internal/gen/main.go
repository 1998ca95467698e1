// Command gen writes the CPU kernels of the shipped programs into a directory.
package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/tsgpu/tsgpu/backend/cpu/internal/render"
	"github.com/tsgpu/tsgpu/internal/catalog"
	"github.com/tsgpu/tsgpu/internal/ir"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: gen DIRECTORY")
		os.Exit(2)
	}
	if err := generate(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "gen:", err)
		os.Exit(1)
	}
}

func generate(dir string) error {
	all, err := catalog.Kernels()
	if err != nil {
		return err
	}
	vector := slices.DeleteFunc(slices.Clone(all), func(k *ir.Kernel) bool { return !render.HasVectorForm(k) })
	for name, source := range map[string]func() ([]byte, error){
		"go_gen.go":           func() ([]byte, error) { return render.Plain(all) },
		"avx2_gen_amd64.s":    func() ([]byte, error) { return render.X86("avx2", 8, vector) },
		"avx2_gen_amd64.go":   func() ([]byte, error) { return render.Stubs("avx2", vector) },
		"avx512_gen_amd64.s":  func() ([]byte, error) { return render.X86("avx512", 16, vector) },
		"avx512_gen_amd64.go": func() ([]byte, error) { return render.Stubs("avx512", vector) },
		"neon_gen_arm64.s":    func() ([]byte, error) { return render.NEON(vector) },
		"neon_gen_arm64.go":   func() ([]byte, error) { return render.Stubs("neon", vector) },
	} {
		text, err := source()
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, name), text, 0o644)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}
