package bench

import (
	"cmp"
	"context"
	"embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

//go:embed drivers/lemon.cpp drivers/peers.py drivers/points.py drivers/matrices.py
var drivers embed.FS

// Peers names the exact solvers that tsgpu is compared with, the likeliest winner first.
var Peers = []string{"lemon-ns", "lemon-cs", "pot", "ortools"}

const lemonPrefix = "lemon-"

// pythonProbes fail unless the peer is installed. POT took sparse costs from 0.9.7.
var pythonProbes = map[string]string{
	"ortools": "import ortools.graph.python.min_cost_flow",
	"pot":     "from ot.lp.emd_wrap import emd_c_sparse",
}

// peerCommands unpacks and builds the drivers in a folder. It returns the command
// of each peer that can run here, less its problem file, and why the others cannot.
func peerCommands(
	ctx context.Context, folder string, names []string,
) (commands map[string][]string, absent map[string]string, err error) {
	if err := os.CopyFS(folder, drivers); err != nil {
		return nil, nil, err
	}
	commands, absent = map[string][]string{}, map[string]string{}
	for _, name := range names {
		if !slices.Contains(Peers, name) {
			return nil, nil, fmt.Errorf("unknown peer %q; the peers are %s", name, strings.Join(Peers, ", "))
		}
		if command, err := peerCommand(ctx, filepath.Join(folder, "drivers"), name); err != nil {
			absent[name] = err.Error()
		} else {
			commands[name] = command
		}
	}
	return commands, absent, ctx.Err()
}

func peerCommand(ctx context.Context, folder, name string) ([]string, error) {
	algorithm, isLemon := strings.CutPrefix(name, lemonPrefix)
	if !isLemon {
		err := try(ctx, "python3 with the PyPI package "+name, "python3", "-c", pythonProbes[name])
		return []string{"python3", filepath.Join(folder, "peers.py"), name}, err
	}
	program := filepath.Join(folder, "lemon.exe") // Windows needs the suffix, and no system minds it
	_, err := os.Stat(program)
	if err != nil {
		err = try(ctx, "a C++ compiler and LEMON's headers (liblemon-dev)", cmp.Or(os.Getenv("CXX"), "c++"),
			"-std=c++14", "-O3", "-DNDEBUG", "-DLEMON_ONLY_TEMPLATES", "-o", program, filepath.Join(folder, "lemon.cpp"))
	}
	return []string{program, algorithm}, err
}

// densePeers returns the commands of those peers that take a problem on points: POT's, if it is there.
func densePeers(commands map[string][]string) map[string][]string {
	pot := commands["pot"]
	if pot == nil {
		return nil
	}
	return map[string][]string{"pot": {pot[0], filepath.Join(filepath.Dir(pot[1]), "points.py")}}
}

func try(ctx context.Context, needs, program string, args ...string) error {
	output, err := exec.CommandContext(ctx, program, args...).CombinedOutput()
	if err != nil {
		return fmt.Errorf("needs %s: %s", needs, cmp.Or(lastLine(string(output)), err.Error()))
	}
	return nil
}
