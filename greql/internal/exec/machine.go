package exec

import (
	"context"
	"errors"
	"fmt"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/builtin"
	"github.com/tgdb/tgdb/greql/internal/tree"
	"github.com/tgdb/tgdb/greql/internal/watch"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// pollEvery is the number of units of work between two looks at the context.
const pollEvery = 32

// A machine is all that changes while one goroutine evaluates. Compiled code never changes.
type machine struct {
	builtin.Context
	graph *txn.Graph
	home  *graph.Home

	slots  []slot   // of the query, or of the helper that is running
	closed []slot   // of the definitions that have no free variable
	frames [][]slot // for helpers, by depth
	depth  int      // of helper calls
	height int      // the sum of their bodies' heights
	args   []graph.Value

	spareHandles [][]uint32

	out        *collector   // of the innermost running loop
	collectors []*collector // the first open of them are in use
	open       int

	clock   uint64 // the last stamp
	entered uint64 // the stamp of the innermost `on`, or else of the evaluation

	work, nextPoll int64
	account

	goal   *Goal
	worker bool           // it evaluates a share of another machine's loop
	reads  *watch.Watcher // nil unless reads are recorded
	memory *Memory        // what earlier rounds have left, if reads are recorded
}

// A slot holds a variable or a definition. Each binding of a variable gets a new stamp. A definition
// carries the stamp of its innermost free variable, so it is current just when the two agree.
type slot struct {
	value graph.Value
	stamp uint64
	bytes int64 // held by a definition's value
}

func (m *machine) stamp() uint64 {
	m.clock++
	return m.clock
}

func (m *machine) bind(index int, v graph.Value) {
	s := &m.slots[index]
	s.value, s.stamp = v, m.stamp()
}

// tick counts one unit of work.
func (m *machine) tick() {
	if m.work++; m.work >= m.nextPoll {
		m.poll()
	}
}

func (m *machine) poll() {
	if err := m.Tick(0); err != nil {
		panic(err)
	}
}

// Tick implements paths.Meter.
func (m *machine) Tick(work int) error {
	if m.work += int64(work); m.work < m.nextPoll {
		return nil
	}
	if m.Ctx.Err() != nil {
		return &failure{err: context.Cause(m.Ctx), final: true}
	}
	m.nextPoll = m.work + pollEvery
	return nil
}

// A failure is an error on its way out of compiled code, as a panic.
type failure struct {
	at    *tree.Place // nil if the query is not at fault
	err   error
	final bool // try does not stop it
}

func (f *failure) Error() string { return f.err.Error() }

// placed returns the error for the caller. Finding the line is left until here, since many failures
// are only those of an attempt.
func (f *failure) placed() error {
	if f.at == nil {
		return f.err
	}
	err := f.at.Errorf("%w", f.err)
	if inner, ok := errors.AsType[*source.Error](f.err); ok {
		err.Hint = inner.Hint
	} else if inner, ok := errors.AsType[*builtin.Error](f.err); ok {
		err.Hint = inner.Hint
	}
	return err
}

// check raises err, if there is one, at the place of n.
func check(n *tree.Node, err error) {
	if err != nil {
		raise(n, err)
	}
}

func raise(n *tree.Node, err error) {
	if f, ok := errors.AsType[*failure](err); ok {
		panic(f)
	}
	panic(&failure{at: &n.Place, err: err})
}

func fail(n *tree.Node, format string, args ...any) { raise(n, fmt.Errorf(format, args...)) }

// try evaluates e, and returns its failure instead of raising it.
func (m *machine) try(e eval) (v graph.Value, failed *failure) {
	slots, depth, height, args, open := m.slots, m.depth, m.height, len(m.args), m.open
	done := false
	defer func() {
		if done {
			return
		}
		r := recover()
		if failed, _ = r.(*failure); failed == nil || failed.final {
			panic(r)
		}
		m.slots, m.depth, m.height, m.args = slots, depth, height, m.args[:args]
		for m.open > open {
			m.closeCollector()
		}
	}()
	v = e(m)
	done = true
	return v, nil
}

func isTrue(v graph.Value) bool  { return v.Kind() == graph.KindBoolean && v.Bool() }
func isFalse(v graph.Value) bool { return v.Kind() == graph.KindBoolean && !v.Bool() }

// decide returns the value of a condition.
func decide(n *tree.Node, v graph.Value) bool {
	if v.Kind() != graph.KindBoolean {
		refuseCondition(n, v)
	}
	return v.Bool()
}

func refuseCondition(n *tree.Node, v graph.Value) {
	err := &source.Error{Message: "the condition must be a Boolean, not " + v.KindName()}
	if !v.IsDefined() {
		err.Message = "the condition is undefined, not true or false"
		err.Hint = "test a value that may be missing first, as in isDefined(x) and x > 0"
	}
	raise(n, err)
}
