package exec

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/watch"
)

// A cell remembers a value. It is a reader of its own, so those that use it are woken only if a change
// to its reads also changes the value.
type cell struct {
	body   eval
	frame  *frame
	reader watch.Reader

	value        graph.Value
	known, woken bool
	users        watch.List
}

func (c *compiler) cell(body eval) eval {
	f := c.frame
	find := addPart(c, func(w *watch.Watcher) *cell {
		x := &cell{body: body, frame: f}
		x.reader.Owner = w.Register(func(uint32) { x.woken = true })
		return x
	})
	return func(m *machine) graph.Value {
		x := find(m)
		if m.reads.Note(&x.users); !x.known {
			return x.compute(m)
		}
		return x.value
	}
}

func (x *cell) compute(m *machine) graph.Value {
	m.refuseAsWorker()
	defer m.reads.Begin(m.reads.Reader())
	m.reads.Begin(x.reader)
	mark := m.temporary
	x.value = x.body(m)
	x.known = true
	m.held += m.release(mark, x.value)
	return x.value
}

func (x *cell) refresh(m *machine) bool {
	if !x.woken {
		return false
	}
	old, known, work := x.value, x.known, m.work
	x.value, x.known, x.woken = graph.Value{}, false, false
	if known && x.users != 0 {
		m.apart(x.frame, func() { _, _ = m.try(x.compute) })
	}
	if budget := 1024 + 16*(m.work-work); !x.known || !identical(old, x.value, &budget) {
		m.reads.Wake(&x.users)
	}
	return true
}

// identical reports whether no query can tell two values apart. It gives up on objects, and once it has
// looked at as many values as the budget allows.
func identical(a, b graph.Value, budget *int64) bool {
	left, right := a.Items(), b.Items()
	if *budget--; *budget < 0 || a.Kind() != b.Kind() || a.Kind() == graph.KindObject || len(left) != len(right) {
		return false
	}
	if a.Kind() < graph.KindList {
		return a.Equal(b)
	}
	if a.Names().Len() != b.Names().Len() {
		return false
	}
	for i := range a.Names().Len() {
		if a.Names().At(i) != b.Names().At(i) {
			return false
		}
	}
	for i := range left {
		if !identical(left[i], right[i], budget) {
			return false
		}
	}
	return true
}
