// Package exec compiles a resolved tree into closures, and runs them.
//
// Values travel in registers, variables live in numbered slots, and errors travel as panics that Run
// turns back into errors. docs/planner.md describes the whole design.
package exec

import (
	"context"
	"io"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/builtin"
	"github.com/tgdb/tgdb/greql/internal/tree"
	"github.com/tgdb/tgdb/greql/internal/view"
	"github.com/tgdb/tgdb/greql/internal/watch"
	"github.com/tgdb/tgdb/txn"
)

// A Mode is a purpose that code is compiled for.
type Mode uint8

// The modes.
const (
	Plain     Mode = iota
	Measured       // counts the rows and time of each step
	Watched        // remembers its results from one round to the next
	Justified      // says why the query is not true
	Modes          // the number of modes
)

// Settings are what all evaluations of some code share.
type Settings struct {
	MemoryLimit int64
	Log         io.Writer
	Work        *int64 // each evaluation adds its own
}

// A Goal says what the caller needs of the result, if that is less than all of it.
type Goal struct {
	// Elements lets members that hold no vertex or edge be left out, and others be repeated.
	Elements bool

	// If Use is set, the entries of a map may be passed to it as they are found, instead of being
	// returned. Entries whose key is not Wanted, or whose value is an empty collection, are left out.
	Wanted func(key graph.Value) bool
	Use    func(key, value graph.Value) error
	Used   bool // Use has been called
}

// Code is a compiled program, for one goroutine at a time.
type Code struct {
	program  *tree.Program
	settings Settings
	body     eval
	frame    *frame
	closed   int
	parts    []func(*watch.Watcher) part
	plan     *Step
	justify  justifier
	machine  *machine
}

// Compile compiles a program. Unless it was planned, every function and path takes its general way,
// which makes the code a reference for the special ones.
func Compile(p *tree.Program, mode Mode, settings Settings) *Code {
	code := &Code{program: p, settings: settings, frame: newFrame(p.Locals)}
	c := newCompiler(code, mode)
	switch mode {
	case Measured:
		code.plan = &Step{Label: "query"}
		c.step = code.plan
		code.body = measure(code.plan, c.node(p.Body))
	case Justified:
		c.justifiers = map[*tree.Node]justifier{}
		code.body, code.justify = c.node(p.Body), c.justifier(p.Body)
	case Watched:
		if code.body = c.node(p.Body); p.Body.Op != tree.OpLoop {
			code.body = c.cell(code.body)
		}
	default:
		code.body = c.node(p.Body)
	}
	return code
}

// Run evaluates the program with these values of its locals. The goal may be nil.
func (c *Code) Run(ctx context.Context, g *txn.Graph, goal *Goal, locals []graph.Value) (graph.Value, error) {
	m := c.start(ctx, g, goal)
	for i, v := range locals {
		m.bind(i, v)
	}
	return c.finish(m, c.body)
}

func (c *Code) start(ctx context.Context, g *txn.Graph, goal *Goal) *machine {
	m := c.machine
	if c.machine = nil; m == nil {
		m = &machine{slots: make([]slot, c.frame.size), closed: make([]slot, c.closed)}
		m.Context = builtin.Context{Meter: m, Dialect: c.program.Dialect, Log: c.settings.Log}
	}
	m.Ctx, m.View, m.graph, m.home, m.goal = ctx, view.View{Graph: g}, g, g.Home(), goal
	m.account = account{limit: c.settings.MemoryLimit}
	m.entered, m.work, m.nextPoll = m.stamp(), 0, 0
	return m
}

// finish runs body. The machine is kept for the next evaluation unless a failure left it in disorder.
func (c *Code) finish(m *machine, body eval) (v graph.Value, err error) {
	defer func() {
		*c.settings.Work += m.work
		switch r := recover().(type) {
		case nil:
			clear(m.slots)
			clear(m.closed)
			m.frames, m.memory, m.reads, m.View.Reads, c.machine = nil, nil, nil, nil, m
		case *failure:
			err = r.placed()
		default:
			if err = txn.Recovered(r); err == nil {
				panic(r)
			}
		}
	}()
	m.poll()
	return body(m), nil
}
