package server

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/pipe"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/plot"
	"github.com/tsgpu/tsgpu/internal/base/fault"
)

// problem is what a request poses. A later request may pose it again, with the
// answer that it got and the name of a view: what few callers want is made only then.
type problem interface {
	solve(context.Context) (pipe.Message, error)
	plan(context.Context, *tsgpu.Result) (pipe.Message, error)
	// picture reads what else it needs from the request.
	picture(*request, *tsgpu.Result) (picture, error)
}

type picture interface {
	Write(io.Writer, plot.Format) error
}

func posing(pose func(*request) problem) operation {
	return func(ctx context.Context, r *request) (pipe.Message, error) {
		p, view := pose(r), r.text("view")
		if view == "" {
			if err := r.check(); err != nil {
				return nil, err
			}
			return p.solve(ctx)
		}
		result := r.answer()
		if r.fault != nil {
			return nil, r.fault
		}
		return show(ctx, r, p, view, result)
	}
}

func show(ctx context.Context, r *request, p problem, view string, result *tsgpu.Result) (pipe.Message, error) {
	if lattice, ok := p.(images); ok && view == "edges" {
		return lattice.edges()
	} else if view == "plan" {
		return p.plan(ctx, result)
	} else if view != "picture" {
		return nil, fault.Input("there is no view %.40q", view)
	}
	format := plot.Format(r.text("format"))
	if format != plot.PNG && format != plot.SVG {
		return nil, fault.Input("a picture's file must end in .png or .svg")
	}
	drawing, err := p.picture(r, result)
	if err = cmp.Or(r.fault, err); err != nil {
		return nil, err
	}
	var file bytes.Buffer
	if err := drawing.Write(&file, format); err != nil {
		return nil, fault.Input("%w", err)
	}
	return pipe.Message{"file": pipe.Vector(file.Bytes())}, nil
}

// errMisfit is for an answer that does not belong to the problem that it came with.
var errMisfit = fault.Input("the result has no flow, or not one for this problem")

func title(quantity string, r *tsgpu.Result) string {
	if r.Status == tsgpu.Optimal {
		return fmt.Sprintf("%s %.6g, optimal", quantity, r.Cost)
	}
	return fmt.Sprintf("%s %.6g, certified gap %.2g", quantity, r.Cost, r.Gap)
}
