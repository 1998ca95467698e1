package cpu

import (
	"math"

	"github.com/tsgpu/tsgpu/backend/cpu/internal/kernels"
	"github.com/tsgpu/tsgpu/internal/ir"
)

const (
	// chunkWork is the rows plus entries that a thread takes at a time. Reductions are summed
	// chunk by chunk, in order, which is why the number of threads cannot change a bit of them.
	chunkWork = 6 << 10
	// parallelWork is the rows plus entries from which a second thread repays its hand-over.
	parallelWork = 16 << 10
)

// laneMasks[MaxLanes−k:] starts with k lanes on.
var laneMasks = func() (masks [2 * kernels.MaxLanes]uint32) {
	for lane := range kernels.MaxLanes {
		masks[lane] = math.MaxUint32
	}
	return masks
}()

// launch is a kernel bound to its arguments.
type launch struct {
	code        []kernels.Func // one for each thread
	args        kernels.Args
	rows, lanes int
	work        int
	chunkRows   int
	reductions  []ir.Instr
	partials    []float32 // for each chunk, and then for the ragged end
	finish      func()
}

func (d *device) newLaunch(kernel *ir.Kernel, rows int) *launch {
	l := &launch{rows: rows, work: rows, lanes: d.set.lanes}
	set := d.set.name
	if kernel.Scalar && set != Interpreter {
		set, l.lanes = "go", 1
	}
	generated := kernels.Generated[set][kernel.Name()]
	for range d.workers.threads {
		if generated != nil {
			l.code = append(l.code, generated)
		} else {
			l.code, l.lanes = append(l.code, newInterpreter(kernel).run), 1
		}
	}
	for _, in := range kernel.Code {
		if in.Op == ir.Reduce {
			l.reductions, l.finish = append(l.reductions, in), l.combine
		}
	}
	return l
}

// divide cuts the launch into chunks, once its matrices have been added to its work.
func (l *launch) divide() {
	l.chunkRows = roundUp(1+chunkWork*l.rows/max(1, l.work), kernels.MaxLanes)
	l.partials = make([]float32, (l.chunks()+1)*len(l.reductions)*kernels.MaxLanes)
}

// wholeRows is the number of rows in whole vectors.
func (l *launch) wholeRows() int { return l.rows &^ (l.lanes - 1) }

func (l *launch) chunks() int { return (l.wholeRows() + l.chunkRows - 1) / l.chunkRows }

func (l *launch) run(workers *pool) {
	if chunks := l.chunks(); l.work >= parallelWork && chunks > 1 && workers.threads > 1 {
		workers.run(l, chunks)
	} else {
		for chunk := range chunks {
			l.runChunk(0, chunk)
		}
	}
	if whole := l.wholeRows(); whole < l.rows {
		l.call(0, l.chunks(), whole, whole+l.lanes, l.rows-whole)
	}
	if l.finish != nil {
		l.finish()
	}
}

func (l *launch) runChunk(thread, chunk int) {
	l.call(thread, chunk, chunk*l.chunkRows, min(l.wholeRows(), (chunk+1)*l.chunkRows), l.lanes)
}

func (l *launch) call(thread, chunk, begin, end, liveLanes int) {
	mask := (*[kernels.MaxLanes]uint32)(laneMasks[kernels.MaxLanes-liveLanes:])
	l.code[thread](&l.args, begin, end, mask, l.partials[chunk*len(l.reductions)*kernels.MaxLanes:])
}

// combine folds the partial results in float64.
func (l *launch) combine() {
	chunks := l.chunks()
	if l.wholeRows() < l.rows {
		chunks++
	}
	for r, in := range l.reductions {
		total := float64(in.Function.Identity())
		for chunk := range chunks {
			for _, partial := range l.partials[(chunk*len(l.reductions)+r)*kernels.MaxLanes:][:l.lanes] {
				if in.Function == ir.Add {
					total += float64(partial)
				} else {
					total = max(total, float64(partial))
				}
			}
		}
		l.args.Buffers[in.Buffer][ir.Guard] = float32(total)
	}
}
