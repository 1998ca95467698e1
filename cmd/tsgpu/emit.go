package main

import (
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/backend/cpu"
	"github.com/tsgpu/tsgpu/backend/cuda"
	"github.com/tsgpu/tsgpu/graphops"
	"github.com/tsgpu/tsgpu/internal/catalog"
	"github.com/tsgpu/tsgpu/internal/devices"
	"github.com/tsgpu/tsgpu/lowering"
)

type emitRun struct {
	format, backend string
	list            bool
}

func emitCommand() *cobra.Command {
	e := &emitRun{}
	cmd := &cobra.Command{
		Use:   "emit [PROGRAM...]",
		Short: "Print the shipped programs as a dataflow graph, fused IR or code",
		Long: `Print the programs that the boosters run, or only those named: as the dataflow graph
in Graphviz's DOT, as the fused kernel IR, or as a back end's generated code. Any
back end can be printed on any machine.`,
		Example: `  tsgpu emit --list
  tsgpu emit weighted-product --format dot
  tsgpu emit weighted-product --backend avx512`,
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return namesOf(catalog.Programs()), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: e.execute,
	}
	choiceFlag(cmd, &e.format, "format", []string{"dot", "ir", "code"}, "the stage to print (default ir)")
	choiceFlag(cmd, &e.backend, "backend", backendNames, "print the code of")
	cmd.Flags().BoolVar(&e.list, "list", false, "list the programs")
	return cmd
}

func (e *emitRun) execute(_ *cobra.Command, names []string) error {
	if e.backend != "" && e.format != "" && e.format != "code" {
		return usageError("--backend is for --format code; every back end has the same %s", e.format)
	}
	programs, err := shippedPrograms(names)
	if err != nil {
		return err
	}
	plans := make([]backend.Plan, len(programs))
	for i, program := range programs {
		if plans[i], err = lowering.Lower(program); err != nil {
			return err
		}
	}
	if e.list {
		rows := [][]string{{"program", "kernels"}}
		for i, plan := range plans {
			rows = append(rows, []string{programs[i].Name(), strconv.Itoa(plan.Kernels())})
		}
		return writeAligned(os.Stdout, rows)
	}
	text, err := e.render(programs, plans)
	if err == nil {
		_, err = io.WriteString(os.Stdout, text)
	}
	return err
}

func (e *emitRun) render(programs []*graphops.Program, plans []backend.Plan) (string, error) {
	if e.backend == "auto" || e.backend == "" && e.format == "code" {
		e.backend = devices.BestCPU()
	}
	if e.backend == cuda.Name {
		return cuda.Source(plans...), nil
	}
	if e.backend != "" {
		return cpu.Source(e.backend, plans...)
	}
	texts := make([]string, len(programs))
	for i, program := range programs {
		if texts[i] = plans[i].String(); e.format == "dot" {
			texts[i] = program.DOT()
		}
	}
	return strings.Join(texts, "\n"), nil
}

// shippedPrograms returns the named programs, or all of them.
func shippedPrograms(names []string) (programs []*graphops.Program, err error) {
	all := catalog.Programs()
	if len(names) == 0 {
		return all, nil
	}
	for _, name := range names {
		at := slices.Index(namesOf(all), name)
		if at < 0 {
			return nil, usageError("there is no program %q; see 'tsgpu emit --list'", name)
		}
		programs = append(programs, all[at])
	}
	return programs, nil
}

func namesOf(programs []*graphops.Program) (names []string) {
	for _, program := range programs {
		names = append(names, program.Name())
	}
	return names
}
