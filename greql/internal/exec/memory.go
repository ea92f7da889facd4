package exec

import (
	"context"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
	"github.com/tgdb/tgdb/greql/internal/watch"
	"github.com/tgdb/tgdb/txn"
)

// A Memory is what watched code keeps from one round to the next: a part for each value, loop and hash
// table that has no free variable. After an error it must be dropped.
type Memory struct {
	code     *Code
	watcher  *watch.Watcher
	parts    []part   // inner ones first
	versions []uint64 // of the program's globals
	clock    int64    // the last version given to a range
	volatile bool     // an evaluation ran code whose reads cannot be followed

	outcomes []outcome // scratch space
	foreseer *keptLoop // the loop that is using it
}

// A part is remembered state. Its readers are woken while the watcher catches up.
type part interface {
	// refresh brings the part up to date as far as is needed to wake those that depend on it, and
	// reports whether there was anything to do.
	refresh(*machine) bool
}

// CanWatch reports whether a program's result follows from the graph and the values of its globals,
// and whether remembering its parts can pay.
func CanWatch(p *tree.Program) bool {
	for _, g := range p.Globals {
		if g.Supply != nil {
			return false
		}
	}
	return p.Planned && !p.Views
}

// NewMemory returns an empty memory for watched code.
func (c *Code) NewMemory(w *watch.Watcher) *Memory {
	memory := &Memory{code: c, watcher: w}
	for _, newPart := range c.parts {
		memory.parts = append(memory.parts, newPart(w))
	}
	for _, g := range c.program.Globals {
		memory.versions = append(memory.versions, g.Version)
	}
	return memory
}

// Suits reports whether the memory, which may be nil, is of use for the next run of some code.
func (memory *Memory) Suits(c *Code) bool {
	if memory == nil || memory.code != c || memory.volatile {
		return false
	}
	for i, g := range c.program.Globals {
		if g.Version != memory.versions[i] {
			return false
		}
	}
	return true
}

// Run evaluates the code on the watcher's graph, once that has caught up. It may fail where a full
// evaluation would not, but only before it has passed an entry to the goal.
func (memory *Memory) Run(ctx context.Context, g *txn.Graph, goal *Goal) (graph.Value, error) {
	m := memory.code.start(ctx, g, goal)
	m.memory, m.reads, m.View.Reads = memory, memory.watcher, memory.watcher
	return memory.code.finish(m, nextRound)
}

func nextRound(m *machine) graph.Value {
	for busy := true; busy; {
		busy = false
		for _, p := range m.memory.parts {
			busy = p.refresh(m) || busy
		}
	}
	return m.memory.code.body(m)
}

// remembers reports whether what is being compiled can be kept from round to round.
func (c *compiler) remembers(f *tree.Facts) bool { return c.mode == Watched && len(f.Free) == 0 }

// addPart gives every memory of the code a part, and returns the way to it.
func addPart[P part](c *compiler, newPart func(*watch.Watcher) P) func(*machine) P {
	index := len(c.code.parts)
	c.code.parts = append(c.code.parts, func(w *watch.Watcher) part { return newPart(w) })
	return func(m *machine) P {
		p, _ := m.memory.parts[index].(P)
		return p
	}
}

// apart runs code without free variables that was compiled for a frame, outside any call of its helper.
func (m *machine) apart(f *frame, run func()) {
	outer := m.slots
	if f != m.memory.code.frame {
		m.slots = make([]slot, f.size)
	}
	run()
	m.slots = outer
}
