package cpu

import (
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/backend/cpu/internal/kernels"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// kernelStart matches the first line of a kernel in generated Go or assembly, with
// the comments above it, and captures its name.
var kernelStart = regexp.MustCompile(`(?m)^(?://.*\n)*(?:func |TEXT ·)(k[0-9a-f]+)`)

// Source returns the named back end's code for the kernels of some plans, each once. It is cut
// from the generated files that this binary was built from, so it works on any machine.
func Source(name string, plans ...backend.Plan) (string, error) {
	bodies, err := generated(name)
	if err != nil {
		return "", err
	}
	var code strings.Builder
	shown := map[string]bool{}
	for _, lowered := range plans {
		plan := ir.Of(lowered)
		for _, launch := range plan.Launches {
			name := launch.Kernel.Name()
			if shown[name] {
				continue
			}
			shown[name] = true
			fmt.Fprintf(&code, "// %s, over %s in %s\n", name, launch.Space.Name, plan.Name)
			if body, found := bodies[name]; found {
				code.WriteString(body + "\n\n")
			} else if launch.Kernel.Scalar {
				code.WriteString("// It has one row, and runs as plain Go.\n\n")
			} else if kernels.Generated["go"][name] != nil {
				code.WriteString("// It has no vector form, and runs as plain Go.\n\n")
			} else {
				code.WriteString("// It has no generated code, and runs on the block interpreter.\n\n")
			}
		}
	}
	return code.String(), nil
}

// generated returns the source of each of a CPU back end's kernels, by name.
func generated(name string) (map[string]string, error) {
	pattern := name + "_gen*.s"
	if name == "go" {
		pattern = "go_gen*.go"
	}
	files, err := fs.Glob(kernels.Sources, pattern)
	if err != nil || len(files) != 1 {
		return nil, fmt.Errorf("there is no generated code for a back end %q", name)
	}
	source, err := kernels.Sources.ReadFile(files[0])
	bodies, end := map[string]string{}, len(source)
	for _, at := range slices.Backward(kernelStart.FindAllSubmatchIndex(source, -1)) {
		name := string(source[at[2]:at[3]]) // in plain Go, a scan has two functions
		bodies[name], end = strings.TrimSpace(string(source[at[0]:end])+bodies[name]), at[0]
	}
	return bodies, err
}
