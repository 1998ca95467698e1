package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

func versionCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "version",
		Short:   "Print the version",
		Example: "  tsgpu version --json",
		Args:    cobra.NoArgs,
	}
	console := newConsole(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		platform := runtime.GOOS + "/" + runtime.GOARCH
		line := fmt.Sprintf("tsgpu %s (%s, %s)", version(), runtime.Version(), platform)
		return console.print(map[string]string{"version": version(), "go": runtime.Version(), "platform": platform},
			[][]string{{line}})
	}
	return cmd
}

// version is the module's, which the Go tool takes from the tag or the commit.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
