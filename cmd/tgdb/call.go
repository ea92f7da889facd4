package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"syscall"
	"time"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/remote"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/source"
)

// A call is one run of a command: its operands, streams and common flags.
type call struct {
	streams
	args   []string // the operands
	create bool     // the store may be new

	graph     string
	output    render.Options
	dialect   greql.Dialect
	maxMemory int64
	timeout   time.Duration
	wait      time.Duration // for the store's lock, as in tgdb.Options
	quiet     bool
}

func newCall(s streams) *call {
	c := &call{streams: s, graph: tgdb.DefaultGraph, output: render.For(s.stdout)}
	c.output.MaxRows = 0
	return c
}

// store returns what the first operand names. The caller closes it.
func (c *call) store() (backend.Store, error) {
	if remote.IsURL(c.args[0]) {
		return remote.Open(c.args[0], c.warn)
	}
	return backend.File(c.args[0], c.options()), nil
}

func (c *call) options() tgdb.Options {
	return tgdb.Options{Create: c.create, LockTimeout: c.wait, MemoryLimit: c.memoryLimit(), Warn: c.warn}
}

// withStore calls use with what the first operand names.
func (c *call) withStore(use func(backend.Store) error) error {
	store, err := c.store()
	if err != nil {
		return err
	}
	defer store.Close()
	return use(store)
}

// open opens the file that the first operand names.
func (c *call) open(ctx context.Context, readOnly bool) (*tgdb.DB, error) {
	o := c.options()
	o.ReadOnly = readOnly
	return backend.Open(ctx, c.args[0], o)
}

func (c *call) withDB(ctx context.Context, readOnly bool, use func(*tgdb.DB) error) error {
	db, err := c.open(ctx, readOnly)
	if err != nil {
		return err
	}
	defer db.Close() // a commit is durable before this
	return use(db)
}

func (c *call) update(ctx context.Context, write func(*tgdb.Tx) error) error {
	return c.withDB(ctx, false, func(db *tgdb.DB) error { return db.Update(ctx, write) })
}

// memoryLimit is --max-memory, or else what this process can afford.
func (c *call) memoryLimit() int64 {
	if c.maxMemory > 0 {
		return c.maxMemory
	}
	return affordableQueryMemory()
}

func (c *call) warn(message string) {
	if !c.quiet {
		render.Warning(c.stderr, message, render.For(c.stderr))
	}
}

// progress returns a display on standard error. Clear it before printing.
func (c *call) progress() *render.Progress {
	if c.quiet {
		return render.NewProgress(io.Discard)
	}
	return render.NewProgress(c.stderr)
}

// announce prints what a command did, and cannot fail, because that is done.
// --quiet drops the words for people, but not what --format asks for.
func (c *call) announce(summary func() error) {
	if c.quiet && c.output.Format == render.Table {
		return
	}
	outliveClosedPipes()
	if err := summary(); err != nil && !errors.Is(err, syscall.EPIPE) {
		c.warn("the command succeeded, but its summary was not printed: " + err.Error())
	}
}

// done announces a sentence to people, or fields to programs.
func (c *call) done(fields render.Fields, format string, args ...any) {
	c.announce(func() error { return render.Summary(c.stdout, fmt.Sprintf(format, args...), fields, c.output) })
}

// input returns standard input in a form whose reads end when ctx does.
func (c *call) input(ctx context.Context) io.Reader {
	r, w := io.Pipe()
	context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(w, c.stdin)
		w.CloseWithError(err)
	}()
	return r
}

// readText reads a query or script from a file, or for "-" from standard input.
func (c *call) readText(ctx context.Context, path string) (*source.Text, error) {
	if path == "-" {
		return source.Read("stdin", c.input(ctx))
	}
	return source.ReadFile(path)
}

func (c *call) readScript(ctx context.Context, path string) (*gretl.Script, error) {
	text, err := c.readText(ctx, path)
	if err != nil {
		return nil, err
	}
	script, err := gretl.Parse(text, gretl.Files{})
	if err != nil {
		return nil, err
	}
	for _, warning := range script.Warnings() {
		c.warn(warning)
	}
	return script, nil
}

// data returns standard output for bytes that must arrive as they are, unless
// they would reach a terminal.
func (c *call) data() io.Writer {
	if render.IsTerminal(c.stdout) {
		return render.SafeWriter(c.stdout)
	}
	return c.stdout
}
