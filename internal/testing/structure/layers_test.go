package structure

import (
	"cmp"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/tsgpu/tsgpu/internal/testing/testenv"
)

const module = "github.com/tsgpu/tsgpu"

// layers runs from the bottom up; a package imports only from lower layers. An entry covers the
// packages below it, which may import each other, unless a longer entry does. "." is the root.
var layers = [][]string{
	{"network", "internal/base", "internal/testing/testenv", "internal/testing/structure"},
	{"internal/ir", "internal/proof/gap", "internal/testing/testgraph"},
	// The verifier stays this low, where it cannot share the solver's graphs, searches or trees.
	{"graphops", "internal/graph", "internal/proof/verify"},
	{"backend", "internal/paper", "internal/geometry", "internal/multilevel"},
	{"backend/internal", "internal/proof", "internal/format", "mw", "approx"},
	// The back ends come before the passes, and so cannot import them.
	{"backend/cpu", "backend/cuda"},
	{"lowering"},
	{"internal/compute"},
	{"internal/proof/resident"},
	{"boost", "internal/exact", "internal/testing/backendtest"},
	{"internal/catalog", "internal/euclid"},
	{"backend/cpu/internal/gen", "backend/cuda/internal/gen", "backend/cuda/internal/cudatest", "internal/devices"},
	{"internal/solve"},
	{"."},
	{"bench"},
	{"cmd"},
}

func load(t *testing.T, mode packages.LoadMode, patterns ...string) []*packages.Package {
	t.Helper()
	loaded, err := packages.Load(&packages.Config{Mode: mode | packages.NeedName, Dir: testenv.Root(t)}, patterns...)
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal("cannot load the packages:", err)
	}
	return loaded
}

// place returns a package's layer and its entry there.
func place(t *testing.T, path string) (layer int, entry string) {
	t.Helper()
	name := cmp.Or(strings.TrimPrefix(strings.TrimPrefix(path, module), "/"), ".")
	for at, entries := range layers {
		for _, tree := range entries {
			if strings.HasPrefix(name+"/", tree+"/") && len(tree) > len(entry) {
				layer, entry = at, tree
			}
		}
	}
	if entry == "" {
		t.Fatalf("%s has no layer", name)
	}
	return layer, entry
}

func TestImportsPointDown(t *testing.T) {
	for _, p := range load(t, packages.NeedImports, "./...") {
		layer, entry := place(t, p.PkgPath)
		for path := range p.Imports {
			if !strings.HasPrefix(path, module) {
				continue
			}
			if below, other := place(t, path); below >= layer && other != entry {
				t.Errorf("%s imports %s, which is not below it", p.PkgPath, path)
			}
		}
	}
}

// The generators must build when generated code is missing or stale.
func TestTheCatalogSeesNoBackEnd(t *testing.T) {
	packages.Visit(load(t, packages.NeedImports|packages.NeedDeps, "./internal/catalog"), nil, func(p *packages.Package) {
		if p.PkgPath == module+"/backend/cpu" || p.PkgPath == module+"/backend/cuda" {
			t.Errorf("the catalog depends on %s", p.PkgPath)
		}
	})
}

func TestTheVerifierSharesOnlyTheGraphTypes(t *testing.T) {
	for _, p := range load(t, packages.NeedImports, "./internal/proof/verify/...") {
		for path := range p.Imports {
			own := strings.HasPrefix(path, module+"/internal/proof/verify")
			if strings.HasPrefix(path, module) && !own && path != module+"/network" {
				t.Errorf("%s imports %s", p.PkgPath, path)
			}
		}
	}
}
