package cuda

import (
	"cmp"

	"github.com/tsgpu/tsgpu/backend"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/cudac"
	"github.com/tsgpu/tsgpu/backend/cuda/internal/driver"
	"github.com/tsgpu/tsgpu/internal/ir"
)

// Compile makes at most one upload, of all that the device does not have yet.
func (d *device) Compile(lowered backend.Plan) (backend.Program, error) {
	plan := ir.Of(lowered)
	if plan == nil {
		return nil, ir.ErrNoPlan
	}
	if d.lanes > 1 && plan.HasSparse() {
		return nil, ir.ErrSparseBatch
	}
	p := &program{device: d, constants: map[any]constant{}, uploaded: &block{users: 1}, workspace: &block{users: 1}}
	err := d.do(func() error {
		d.programs[p] = true
		b := builder{program: p, groups: schedule(plan.Launches, d.lanes)}
		if err := b.build(plan); err != nil {
			return cmp.Or(err, p.release())
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return p, nil
}

// builder is a program being compiled.
type builder struct {
	*program
	groups [][]ir.Launch

	image          image
	tables         [][2]int             // each group's bounds in the image
	temporaries    map[*ir.Variable]int // positions in the workspace, which starts with the meetings
	workspaceWords int
}

func (b *builder) build(plan *ir.Plan) error {
	d := b.device
	module, err := d.module(plan)
	if err != nil {
		return err
	}
	b.layOutWorkspace(plan)
	if err := b.layOutArguments(plan); err != nil {
		return err
	}
	b.layOutTables()
	needed := b.bytesNeeded()
	if err := b.allocate(); err != nil {
		return d.explain(err, needed)
	}
	launches, err := b.link(module)
	if err != nil || len(launches) == 0 {
		return err
	}
	if err := driver.Upload(d.api, d.stream, b.uploaded.Address, b.image.render()); err != nil {
		return err
	}
	b.graph, err = d.api.Chain(launches)
	return d.explain(err, needed)
}

func (b *builder) layOutWorkspace(plan *ir.Plan) {
	for _, launch := range plan.Launches {
		meetings := cudac.Reductions(launch.Kernel) * cudac.MeetingWords(b.device.lanes)
		b.workspaceWords = max(b.workspaceWords, wholeLines(meetings))
	}
	b.temporaries = map[*ir.Variable]int{}
	for _, v := range plan.Temporaries {
		b.temporaries[v] = b.workspaceWords + guardWords(v)
		b.workspaceWords += vectorWords(v, b.device.lanes)
	}
}

// layOutArguments takes a share of each constant, and lists the variables.
func (b *builder) layOutArguments(plan *ir.Plan) (err error) {
	b.variables = map[*ir.Variable]driver.Address{}
	for _, launch := range plan.Launches {
		for _, m := range launch.Matrices {
			err = cmp.Or(err, b.share(m, func() []int { return b.image.addMatrix(m) }))
		}
		for _, v := range launch.Buffers {
			if v.Fixed != nil {
				err = cmp.Or(err, b.share(v, func() []int { return b.image.addVector(v, b.device.lanes) }))
			} else if _, temporary := b.temporaries[v]; !temporary {
				b.variables[v] = 0
			}
		}
	}
	return err
}

// share uses the device's copy of a constant, and adds one to the image if there is none.
func (b *builder) share(key any, add func() []int) (err error) {
	if _, shared := b.constants[key]; !shared {
		b.constants[key], err = b.device.constants.Acquire(key, func() (constant, error) {
			b.uploaded.users++
			return constant{b.uploaded, add()}, nil
		})
	}
	return err
}

func (b *builder) layOutTables() {
	b.tables = make([][2]int, len(b.groups))
	for i, group := range b.groups {
		if len(group) > 1 {
			b.tables[i][0], b.tables[i][1] = b.image.addLongs(func() []uint64 { return b.table(group) })
		}
	}
}

// bytesNeeded is what the device will hold once the program is built.
func (b *builder) bytesNeeded() uint64 {
	words := b.image.size + b.workspaceWords
	for v := range b.variables {
		if b.device.variables[v] == nil {
			words += vectorWords(v, b.device.lanes)
		}
	}
	return b.device.held + wordBytes*uint64(words)
}

func (b *builder) allocate() (err error) {
	for v := range b.variables {
		if b.variables[v], err = b.device.variable(v); err != nil {
			return err
		}
	}
	if err := b.device.allocateZeros(b.workspace, b.workspaceWords); err != nil {
		return err
	}
	return b.device.allocate(b.uploaded, b.image.size)
}

// link returns a kernel launch for each group.
func (b *builder) link(module driver.Module) ([]driver.Launch, error) {
	launches := make([]driver.Launch, len(b.groups))
	for i, group := range b.groups {
		name := cudac.Walk
		if first := group[0]; len(group) == 1 {
			name = first.Kernel.Name()
			launches[i] = driver.Launch{
				Blocks: cudac.Blocks(first.Kernel, first.Space.Size, b.device.lanes), Threads: cudac.BlockThreads,
				Parameter: b.arguments(first).Parameter(),
			}
		} else {
			launches[i] = driver.Launch{
				Blocks: 1, Threads: cudac.WalkThreads,
				Parameter: []uint64{b.uploaded.at(b.tables[i][0]), b.uploaded.at(b.tables[i][1])},
			}
		}
		if err := b.device.api.ModuleGetFunction(&launches[i].Function, module, name); err != nil {
			return nil, err
		}
	}
	return launches, nil
}

func (b *builder) table(group []ir.Launch) (table []uint64) {
	for _, launch := range group {
		table = cudac.AppendStep(table, launch.Kernel, b.arguments(launch))
	}
	return table
}

func (b *builder) arguments(launch ir.Launch) cudac.Arguments {
	a := cudac.Arguments{
		Rows: launch.Space.Size, Lanes: b.device.lanes, Meetings: b.workspace.Address, Lines: launch.Lines,
	}
	for _, m := range launch.Matrices {
		c := b.constants[m]
		for _, position := range c.positions {
			a.Matrices = append(a.Matrices, c.block.at(position))
		}
	}
	for _, v := range launch.Buffers {
		address := b.variables[v]
		if c, fixed := b.constants[v]; fixed {
			address = c.block.at(c.positions[0])
		} else if position, temporary := b.temporaries[v]; temporary {
			address = b.workspace.at(position)
		}
		a.Buffers = append(a.Buffers, address)
	}
	return a
}
