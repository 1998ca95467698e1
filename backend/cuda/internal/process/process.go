// Package process holds what all the solves of a process share on a GPU: its primary context,
// the modules loaded there, and a pool of memory. Each costs more to make than a small solve does.
package process

import (
	"cmp"
	"sync"
	"sync/atomic"

	"github.com/tsgpu/tsgpu/backend/cuda/internal/driver"
)

// Context is a GPU's primary context, and what is kept in it. Goroutines may share it.
type Context struct {
	API    *driver.API
	Device driver.Device
	handle driver.Context
	users  int // the process is one, while this is its current context

	loading sync.Mutex
	modules map[string]driver.Module
	builtIn atomic.Bool // whether the module of the empty key is loaded

	pool pool
}

// state guards current, and every context's users. It is never held while the driver compiles.
var (
	state   sync.Mutex
	current atomic.Pointer[Context]
)

// Acquire returns the process's context, and makes one if there is none for that GPU, which has
// so many bytes of memory. The caller must Drop it.
func Acquire(api *driver.API, device driver.Device, memory uint64) (*Context, error) {
	state.Lock()
	defer state.Unlock()
	if c := current.Load(); c != nil && c.Device == device {
		c.users++
		return c, nil
	}
	c := &Context{API: api, Device: device, users: 1, modules: map[string]driver.Module{}}
	c.pool.limit = memory / pooledShare
	if err := api.PrimaryCtxRetain(&c.handle, device); err != nil {
		return nil, err
	}
	if current.CompareAndSwap(nil, c) {
		c.users++
	}
	return c, nil
}

// Ready reports whether the process has a context with the built-in kernels loaded. It never waits.
func Ready() bool {
	c := current.Load()
	return c != nil && c.builtIn.Load()
}

// Release lets go of the process's context, which ends when its last user drops it.
func Release() error {
	if c := current.Load(); c != nil {
		return c.retire()
	}
	return nil
}

func (c *Context) retire() error {
	if current.CompareAndSwap(c, nil) {
		return c.Drop()
	}
	return nil
}

// Drop undoes an Acquire. The last user frees everything, and goes on after a failure.
func (c *Context) Drop() error {
	state.Lock()
	defer state.Unlock()
	if c.users--; c.users > 0 {
		return nil
	}
	err := c.API.Within(c.handle, func() error {
		err := c.trim()
		for _, module := range c.modules {
			err = cmp.Or(err, c.API.ModuleUnload(module))
		}
		return err
	})
	return cmp.Or(err, c.API.PrimaryCtxRelease(c.Device))
}

// Do calls work with the context current. A driver call that fails may have broken the context
// for good, so unless memory was all that it lacked, the next solve gets a new one.
func (c *Context) Do(work func() error) error {
	err := c.API.Within(c.handle, work)
	if driver.Failed(err) && !driver.HasCode(err, driver.OutOfMemory) {
		_ = c.retire() // only counts: the caller is still a user
	}
	return err
}

// Module returns the module of a key, and loads it from PTX the first time. The built-in kernels
// have the empty key. The context must be current.
func (c *Context) Module(key string, ptx func() (string, error)) (driver.Module, error) {
	c.loading.Lock()
	defer c.loading.Unlock()
	if module, loaded := c.modules[key]; loaded {
		return module, nil
	}
	text, err := ptx()
	if err != nil {
		return 0, err
	}
	module, err := c.API.LoadPTX(text)
	if err != nil {
		return 0, err
	}
	if c.modules[key] = module; key == "" {
		c.builtIn.Store(true)
	}
	return module, nil
}
