package exec

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/tgdb/tgdb/graph"
)

const (
	// A loop runs alone for forkTime and at least forkBindings bindings. By then most of the values and
	// tables that all bindings share have been computed. Time counts, not work, since much of a loop's
	// time may go into reading the store.
	forkTime     = time.Millisecond
	forkBindings = 2
	shareTime    = 500 * time.Microsecond // the aim for one share
	maxShare     = 2048                   // bindings
	maxWorkers   = 8
)

var errNotInWorker = errors.New("only the query's own goroutine may do this")

// refuseAsWorker ends a worker's evaluation before it changes what other goroutines share.
func (m *machine) refuseAsWorker() {
	if m.worker {
		panic(errNotInWorker)
	}
}

// A share is a run of bindings of a loop's outermost variable.
type share struct {
	members []graph.Value
	done    chan struct{}
	// The rest is set when done is closed.
	result          graph.Value
	work, allocated int64
	time            time.Duration
	ok              bool
}

// A crew evaluates shares on other goroutines, and absorbs their results in order. If a share fails
// for any reason, the crew is dismissed and the loop's own goroutine takes over from that share. So
// a loop fails only where it would have done alone.
type crew struct {
	machine *machine
	visit   visitor
	size    int // of a share
	next    []graph.Value
	pending []*share // in order
	queue   chan *share
	cancel  context.CancelFunc // nil once the crew is dismissed
	workers sync.WaitGroup
}

// shared runs the outermost level of a loop on all cores, once it has turned out to be long.
func shared(members access) access {
	return func(m *machine, visit visitor) (going, ok bool) {
		if m.worker || m.reads != nil || m.out.goal != nil && m.out.goal.Use != nil {
			return members(m, visit)
		}
		var c *crew
		defer func() { c.dismiss() }()
		start, bindings, nextLook := time.Now(), 0, forkBindings
		going, ok = members(m, func(m *machine, v graph.Value) bool {
			if c == nil && bindings == nextLook {
				if nextLook += nextLook / 2; time.Since(start) >= forkTime {
					c = hire(m, visit, shareSize(bindings, time.Since(start)))
				}
			}
			if bindings++; c == nil || c.cancel == nil {
				return visit(m, v)
			}
			return c.add(v)
		})
		return going && c.finish(), ok
	}
}

// shareSize returns the number of bindings for a share, given how long some have taken.
func shareSize(bindings int, took time.Duration) int {
	return int(min(max(time.Duration(bindings)*shareTime/(took+1), 1), maxShare))
}

func hire(m *machine, visit visitor, size int) *crew {
	c := &crew{machine: m, visit: visit, size: size}
	workers := min(runtime.GOMAXPROCS(0), maxWorkers)
	if workers == 1 {
		return c
	}
	var ctx context.Context
	ctx, c.cancel = context.WithCancel(m.Ctx)
	c.queue = make(chan *share, 4*workers)
	whole := m.out.collecting
	for range workers {
		w := m.fork(ctx, workers)
		c.workers.Go(func() {
			ok := true
			for s := range c.queue {
				ok = ok && w.evaluate(s, &whole, visit)
				close(s.done)
			}
		})
	}
	return c
}

// fork returns a machine that sees what m has bound and computed so far.
func (m *machine) fork(ctx context.Context, workers int) *machine {
	w := &machine{
		Context: m.Context, graph: m.graph, home: m.home, worker: true,
		slots: slices.Clone(m.slots), closed: slices.Clone(m.closed), clock: m.clock, entered: m.entered,
		depth: m.depth, height: m.height, frames: make([][]slot, m.depth),
	}
	w.Ctx, w.Meter = ctx, w
	w.limit = (m.limit - m.held - m.temporary) / int64(2*workers)
	return w
}

func (m *machine) evaluate(s *share, whole *collecting, visit visitor) (ok bool) {
	defer func() { _ = recover() }() // the loop's own goroutine will meet it again
	work, allocated, start := m.work, m.allocated, time.Now()
	m.openPartial(whole)
	for _, v := range s.members {
		if !visit(m, v) {
			break
		}
	}
	s.result, s.work, s.allocated = m.result(), m.work-work, m.allocated-allocated
	s.time = time.Since(start)
	// Up to cap(queue) results wait to be absorbed, so each gets a part of the worker's allowance.
	s.ok, m.temporary = m.temporary <= m.limit/4, 0
	return s.ok
}

func (c *crew) add(v graph.Value) bool {
	if c.next = append(roomy(c.next), v); len(c.next) < c.size {
		return true
	}
	c.dispatch()
	return len(c.pending) < cap(c.queue) || c.absorb()
}

func (c *crew) dispatch() {
	s := &share{members: c.next, done: make(chan struct{})}
	c.next, c.pending = nil, append(c.pending, s)
	c.queue <- s
}

// absorb waits for the oldest share.
func (c *crew) absorb() bool {
	m, s := c.machine, c.pending[0]
	if <-s.done; s.ok {
		c.pending, c.next, c.size = c.pending[1:], s.members[:0], shareSize(len(s.members), s.time)
		m.work += s.work
		m.allocated += s.allocated
		m.tick()
		return m.out.absorb(m, s.result)
	}
	c.dismiss()
	pending := c.pending
	c.pending = nil
	for _, s := range pending {
		for _, v := range s.members {
			if !c.visit(m, v) {
				return false
			}
		}
	}
	return true
}

func (c *crew) finish() bool {
	if c == nil || c.cancel == nil {
		return true
	}
	for c.dispatch(); len(c.pending) > 0; {
		if !c.absorb() {
			return false
		}
	}
	return true
}

func (c *crew) dismiss() {
	if c != nil && c.cancel != nil {
		c.cancel()
		close(c.queue)
		c.workers.Wait()
		c.cancel = nil
	}
}
