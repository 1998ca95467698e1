package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/pipe"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/server"
)

func serveCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "serve",
		Short:   "Answer the Python package on standard input and output",
		Example: "  tsgpu serve </dev/null",
		Hidden:  true,
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			if term.IsTerminal(int(os.Stdin.Fd())) {
				return usageError("serve is not for a terminal: the Python package starts it")
			}
			// Ctrl-C reaches the whole process group, and what it means is for Python to say.
			signal.Ignore(os.Interrupt)
			signal.Reset(syscall.SIGTERM)
			return server.Serve(context.Background(), os.Stdin, pipe.Splicer(os.Stdout))
		},
	}
}
