package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/tsgpu/tsgpu"
)

var metricNames = []string{string(tsgpu.L1), string(tsgpu.LInf), string(tsgpu.L2)}

// metricFlags are the flags that make a problem of two images.
type metricFlags struct {
	metric  tsgpu.Metric
	stencil int
	spacing []float64
}

var metricFlagNames = []string{"metric", "stencil", "spacing"}

func (f *metricFlags) registerMetric(cmd *cobra.Command) {
	f.metric = tsgpu.L1
	choiceFlag(cmd, &f.metric, "metric", metricNames, "the distance between pixels (default l1)")
	countFlag(cmd, &f.stencil, "stencil", "for l2, the longest step along an axis (default: to fit --eps)")
	cmd.Flags().Var(parsedFlag{"SIZES", f.setSpacing}, "spacing",
		"a pixel's size along each axis, slices first and columns last, such as 2.5,1,1")
}

func (f *metricFlags) setSpacing(text string) error {
	f.spacing = nil
	for field := range strings.SplitSeq(text, ",") {
		size, err := parseAmount(field)
		if err != nil {
			return err
		}
		f.spacing = append(f.spacing, size)
	}
	return nil
}

func (f metricFlags) with(options tsgpu.Options) tsgpu.EMDOptions {
	return tsgpu.EMDOptions{Options: options, Metric: f.metric, Stencil: f.stencil, Spacing: f.spacing}
}
