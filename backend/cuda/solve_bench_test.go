package cuda_test

import (
	"context"
	"testing"

	"github.com/tsgpu/tsgpu"

	"github.com/tsgpu/tsgpu/backend/cuda"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudatest"
	"github.com/tsgpu/tsgpu/internal/devices"
)

// BenchmarkCUDASolve times whole solves on a real GPU, start-up included, beside the CPU's.
func BenchmarkCUDASolve(b *testing.B) {
	if !cudatest.Real() {
		b.Skipf("needs a GPU, and %s=1", cudatest.RealVariable)
	}
	for _, c := range []struct {
		name    string
		problem func(testing.TB) gpuProblem
	}{
		{"image512", func(t testing.TB) gpuProblem { return gpuImages(t, 512) }},
		{"image1024", func(t testing.TB) gpuProblem { return gpuImages(t, 1024) }},
		{"image2048", func(t testing.TB) gpuProblem { return gpuImages(t, 2048) }},
		{"new-york", gpuNewYork},
	} {
		for _, name := range []string{devices.BestCPU(), cuda.Name} {
			b.Run(c.name+"/"+name, func(b *testing.B) {
				p, options := c.problem(b), tsgpu.Options{Backend: name}
				steps := p.solve(b, options).Iterations // which also has the driver compile the kernels
				for b.Loop() {
					if _, err := tsgpu.Solve(b.Context(), p.graph, p.demand, options); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(steps), "steps")
			})
		}
	}
}

func gpuNewYork(t testing.TB) gpuProblem { return gpuRoads(t, "ny.gr.gz", "ny-dense.txt.gz") }

// BenchmarkCUDATraffic has the stand-in count what a step costs, in the first epoch.
func BenchmarkCUDATraffic(b *testing.B) {
	for _, c := range []struct {
		name    string
		problem func(testing.TB) gpuProblem
		options tsgpu.Options
	}{
		{"fast/image512", func(t testing.TB) gpuProblem { return gpuImages(t, 512) }, tsgpu.Options{Method: tsgpu.Fast}},
		{"fast/new-york", gpuNewYork, tsgpu.Options{Method: tsgpu.Fast}},
		{
			"paper/image128", func(t testing.TB) gpuProblem { return gpuImages(t, 128) }, tsgpu.Options{
				Method: tsgpu.Paper, MaxRounds: 4,
			},
		},
	} {
		b.Run(c.name, func(b *testing.B) {
			p, standIn := c.problem(b), cudatest.Attach(b, cudatest.Machine{})
			ctx, cancel := context.WithCancel(b.Context())
			defer cancel()
			c.options.Backend = cuda.Name
			c.options.Progress = func(now tsgpu.Progress) {
				if now.Iterations > 0 {
					cancel()
				}
			}
			if _, err := tsgpu.Solve(ctx, p.graph, p.demand, c.options); err != nil {
				b.Fatal(err)
			}
			steps, kernels := heaviestRun(standIn.Trace())
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(len(kernels))/float64(steps), "launches/step")
			b.ReportMetric(float64(kernels.Bytes())/float64(steps)/1e6, "MB/step")
		})
	}
}

// BenchmarkCUDAWholeSolve has the stand-in count the launches and the bus's bytes for a whole solve,
// once the process has paid its start-up.
func BenchmarkCUDAWholeSolve(b *testing.B) {
	options := tsgpu.Options{Backend: cuda.Name}
	distance := func(side int, vectors bool) func(*testing.B) *tsgpu.Result {
		return func(b *testing.B) *tsgpu.Result {
			first, second := gpuBlobs(side)
			return tsgpu.EMDPairs(b.Context(), []tsgpu.Pair{{A: first, B: second}}, tsgpu.PairsOptions{
				EMDOptions: tsgpu.EMDOptions{Options: options}, Flows: vectors, Potentials: vectors,
			})[0].Result
		}
	}
	for name, solve := range map[string]func(*testing.B) *tsgpu.Result{
		"image1024": distance(1024, false), "image256": distance(256, false), "image256-vectors": distance(256, true),
		"rome": func(b *testing.B) *tsgpu.Result { return gpuRome(b).solve(b, options) },
	} {
		b.Run(name, func(b *testing.B) {
			standIn := cudatest.Attach(b, cudatest.Machine{})
			gpuImages(b, 8).solve(b, options)
			standIn.Trace()
			result := solve(b)
			if result == nil || result.Status == tsgpu.Stopped {
				b.Fatalf("got %+v", result)
			}
			trace := standIn.Trace()
			bytesOf := func(name string) float64 {
				return float64(trace.Where(func(e cudatest.Event) bool { return e.Name == name }).Bytes())
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(result.Iterations), "steps")
			b.ReportMetric(float64(trace.Count(cudatest.GraphLaunch)), "graphs")
			b.ReportMetric(float64(len(trace.Where(cudatest.Event.IsKernel))), "kernels")
			b.ReportMetric(float64(trace.Count("cuStreamSynchronize")), "waits")
			b.ReportMetric(bytesOf(cudatest.Upload), "B-up")
			b.ReportMetric(bytesOf(cudatest.Download), "B-down")
		})
	}
}

// heaviestRun finds the graph launches in a row that moved the most bytes, and returns their kernels.
func heaviestRun(trace cudatest.Trace) (launches int, kernels cudatest.Trace) {
	queued, ran := 0, cudatest.Trace{}
	for _, event := range trace {
		switch {
		case event.Name == cudatest.GraphLaunch:
			queued++
		case event.IsKernel():
			ran = append(ran, event)
		case len(ran) > 0:
			if ran.Bytes() > kernels.Bytes() {
				launches, kernels = queued, ran
			}
			queued, ran = 0, nil
		}
	}
	return launches, kernels
}
