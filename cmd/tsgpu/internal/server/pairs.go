package server

import (
	"cmp"
	"context"
	"fmt"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/pipe"
)

// maxPairs bounds one call, since two short stacks of images make very many pairs.
const maxPairs = 1 << 22

// pairing is the pairs of a call, and where each one's cost goes in the reply.
type pairing struct {
	pairs []tsgpu.Pair
	shape []int
	// mirror is the side of a symmetric matrix, which has the pairs above its diagonal. Otherwise it is 0.
	mirror int
}

// solvePairs measures the images of a stack "a" against those of "b": each with its
// own ("along"), or with all ("across"); or else against each other ("within").
func solvePairs(ctx context.Context, r *request) (pipe.Message, error) {
	p := r.pairing()
	options := tsgpu.PairsOptions{EMDOptions: r.emdOptions(), Potentials: r.flag("potentials")}
	options.Euclidean = isStraight(options.EMDOptions) && options.Potentials // for bounds alone, EMDPairs chooses
	if err := r.check(); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var failed error
	done := 0.0
	options.Progress, options.Done = nil, func(_ int, result tsgpu.PairResult) {
		if failed = cmp.Or(failed, result.Err); failed != nil {
			cancel()
		}
		done++
		r.report(pipe.Message{"done": done})
	}
	results := tsgpu.EMDPairs(ctx, p.pairs, options)
	if failed != nil {
		return nil, failed
	}
	return p.reply(results, options.Potentials), nil
}

func (r *request) pairing() (p pairing) {
	a, b := r.stack("a"), r.stack("b")
	switch how := r.text("pairing"); {
	case how == "along" && len(a) == len(b):
		p.shape = []int{len(a)}
		for i := range a {
			p.pairs = append(p.pairs, tsgpu.Pair{A: a[i], B: b[i]})
		}
	case how == "across" && int64(len(a))*int64(len(b)) <= maxPairs:
		p.shape = []int{len(a), len(b)}
		for i := range a {
			for j := range b {
				p.pairs = append(p.pairs, tsgpu.Pair{A: a[i], B: b[j]})
			}
		}
	case how == "within" && int64(len(a))*int64(len(a)) <= maxPairs:
		p.shape, p.mirror = []int{len(a), len(a)}, len(a)
		for i := range a {
			for j := i + 1; j < len(a); j++ {
				p.pairs = append(p.pairs, tsgpu.Pair{A: a[i], B: a[j]})
			}
		}
	default:
		r.refuse("cannot pair %d images with %d as %.40q; a call takes up to %d pairs", len(a), len(b), how, maxPairs)
	}
	return p
}

// stack cuts an array along its first axis. An error calls an image by its place in the caller's own list.
func (r *request) stack(name string) []tsgpu.Image {
	array, list, first := r.array(name), cmp.Or(r.text(name+"_name"), name), r.count(name+"_first")
	if len(array.Shape) == 0 || array.Shape[0] == 0 {
		return nil
	}
	if array.Shape[0] > maxPairs || len(array.Values) == 0 {
		r.refuse("%.40s has the shape %v; a call takes up to %d images, none of them empty", list, array.Shape, maxPairs)
		return nil
	}
	images, pixels := make([]tsgpu.Image, array.Shape[0]), len(array.Values)/array.Shape[0]
	for i := range images {
		images[i].Name = fmt.Sprintf("%.40s[%d]", list, first+i)
		images[i].Shape, images[i].Values = array.Shape[1:], array.Values[i*pixels:][:pixels]
	}
	return images
}

func (p pairing) reply(results []tsgpu.PairResult, potentials bool) pipe.Message {
	costs := make([]float64, len(results))
	var stopped, gap float64
	for i, result := range results {
		costs[i], gap = result.Cost, max(gap, result.Gap)
		if result.Status == tsgpu.Stopped {
			stopped++
		}
	}
	if p.mirror > 0 {
		costs = symmetric(costs, p.mirror)
	}
	reply := pipe.Message{"done": float64(len(results)), "stopped": stopped, "gap": gap}
	reply["cost"] = pipe.Array[float64]{Shape: p.shape, Values: costs}
	if potentials && len(results) > 0 {
		all := make([]float64, 0, len(results)*len(results[0].Potential))
		for _, result := range results {
			all = append(all, result.Potential...)
		}
		reply["potential"] = pipe.Vector(all)
	}
	return reply
}

// symmetric returns the square matrix that has these entries above a diagonal of zeros.
func symmetric(above []float64, side int) []float64 {
	matrix := make([]float64, side*side)
	for i := range side {
		for j := i + 1; j < side; j++ {
			matrix[i*side+j], matrix[j*side+i], above = above[0], above[0], above[1:]
		}
	}
	return matrix
}
