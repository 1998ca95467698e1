package main

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/plot"
	"github.com/tsgpu/tsgpu/internal/format/rasters"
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
		Short: "Measure the earth mover's distance between images",
		Long: `Measure the earth mover's distance between two images, signals or volumes of one
shape. Each is scaled to mass 1, and the distance is in pixels. With more than
two files, print the matrix of all their distances.

The files are PNG, JPEG, TIFF, .npy or CSV, compressed or not.`,
		Example: `  tsgpu emd samples/ring.png samples/spots.png
  tsgpu emd samples/ring.png samples/spots.png --metric l2 --plot emd.png
  tsgpu emd samples/*.png --matrix distances.csv`,
		Args: operands(2, -1, "two or more images"),
		RunE: e.execute,
	}
	e.registerMetric(cmd)
	e.console = newConsole(cmd)
	e.outputs.register(cmd, ", or as .npy", "draw both images, the potential and the flow")
	e.outputs.draw = e.drawTransport
	pathFlag(cmd, &e.matrix, "matrix", "write the matrix of all distances as CSV or .npy")
	countFlag(cmd, &e.jobs, "jobs", "solve this many pairs of a matrix at once (default one for each thread)")
	e.solver.register(cmd, "0.001, or 0.02 for l2")
	e.registerInput(cmd, rasters.ImageFormats)
	return cmd
}

func (e *emdRun) execute(cmd *cobra.Command, paths []string) error {
	ctx := cmd.Context()
	if len(paths) == 2 && e.matrix == "" {
		return e.run(ctx, paths, true, func() (*problem, error) { return e.readImageProblem(ctx, paths, e.solver.options) })
	}
	if err := refuseFlags(cmd, "is for one pair of images, not for a matrix", outputFlagNames...); err != nil {
		return err
	}
	return e.runMatrix(ctx, paths)
}

func (e *emdRun) drawTransport(a answer) picture {
	from, to := a.images[0], a.images[1]
	return plot.Transport{
		Title:  a.title("Earth mover's distance (" + string(a.metric) + ")"),
		Names:  [2]string{filepath.Base(from.Name), filepath.Base(to.Name)},
		Images: [2][]float64{from.Values, to.Values},
		Shape:  from.Shape, Spacing: e.spacing,
		Graph: a.graph, Flow: a.Flow, Potential: a.Potential,
	}
}
