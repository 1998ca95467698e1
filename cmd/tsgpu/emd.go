package main

import (
	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu/internal/format/masses"
)

type emdRun struct {
	singleRun
	matrix string
	jobs   int
}

func emdCommand() *cobra.Command {
	e := &emdRun{}
	cmd := &cobra.Command{
		Use:   "emd A B [MORE...]",
		Short: "Measure the earth mover's distance between images or sets of points",
		Long: `Measure the earth mover's distance between two images, signals or volumes of one
shape, in pixels, or between two sets of points, in their own units. Each is scaled
to mass 1 unless there is a --penalty. With more than two files, print the matrix
of all their distances.

Images are PNG, JPEG, TIFF, BMP, PGM, NIfTI, ESRI grids, .npy or CSV. Points are
tables with a header such as x,y,mass, lat,lon or bin,count, or PLY, OBJ, XYZ or
TSPLIB. Any of them may be compressed.`,
		Example: `  tsgpu emd samples/ring.png samples/spots.png
  tsgpu emd samples/ring.png samples/spots.png --metric l2 --plot emd.png
  tsgpu emd samples/orchards.csv samples/presses.csv --plan plan.csv --plot points.png
  tsgpu emd samples/*.png --matrix distances.csv`,
		Args: operands(2, -1, "two or more images or sets of points"),
		RunE: e.execute,
	}
	e.registerMetric(cmd)
	registerPenalty(cmd, &e.solver.options.Penalty)
	e.console = newConsole(cmd)
	e.outputs.register(cmd, ", or as .npy", "draw who sends what where")
	e.outputs.draw = func(a answer) picture { return a.draw(a) }
	pathFlag(cmd, &e.matrix, "matrix", "write the matrix of all distances as CSV or .npy")
	countFlag(cmd, &e.jobs, "jobs", "solve this many pairs of a matrix at once (default one for each thread)")
	e.solver.register(cmd, "0.001, or 0.02 for images under l2")
	e.registerInput(cmd, masses.Formats)
	return cmd
}

func (e *emdRun) execute(cmd *cobra.Command, paths []string) error {
	if len(paths) == 2 && e.matrix == "" {
		return e.run(cmd.Context(), e.withCost(paths), true, func() (*problem, error) {
			return e.readDistance(cmd, paths, e.solver.options, e.outputs)
		})
	}
	if err := refuseFlags(cmd, "is for one pair, not for a matrix", outputFlagNames...); err != nil {
		return err
	}
	return e.runMatrix(cmd, paths)
}
