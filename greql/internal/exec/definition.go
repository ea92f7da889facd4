package exec

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

func (c *compiler) definition(d *tree.Def) eval {
	if c.definitions[d] == nil {
		body := c.described(func() eval { return c.node(d.Body) }, "%s", definitionLabel{d})
		c.definitions[d] = c.memo(&d.Body.Facts, body)
	}
	return c.definitions[d]
}

// memo returns code that evaluates body when it is first needed, and again only after one of its free
// variables was bound anew.
func (c *compiler) memo(f *tree.Facts, body eval) eval {
	if c.remembers(f) {
		return c.cell(body)
	}
	viewed := f.Viewed && (c.program.Views || c.portable == c)
	if inner := f.Innermost(); inner != nil {
		variable, index := c.slot(inner), c.newSlot()
		if viewed {
			return func(m *machine) graph.Value {
				return m.current(&m.slots[index], max(m.slots[variable].stamp, m.entered), body)
			}
		}
		return func(m *machine) graph.Value {
			s, stamp := &m.slots[index], m.slots[variable].stamp
			if s.stamp != stamp {
				m.compute(s, stamp, body)
			}
			return s.value
		}
	}
	stamp := func(*machine) uint64 { return 1 } // slots start cleared
	if viewed {
		stamp = func(m *machine) uint64 { return m.entered }
	}
	if c.portable == c {
		index := c.newSlot()
		return func(m *machine) graph.Value { return m.current(&m.slots[index], stamp(m), body) }
	}
	index := c.code.closed
	c.code.closed++
	return func(m *machine) graph.Value { return m.current(&m.closed[index], stamp(m), body) }
}

func (m *machine) current(s *slot, stamp uint64, body eval) graph.Value {
	if s.stamp != stamp {
		m.compute(s, stamp, body)
	}
	return s.value
}

func (m *machine) compute(s *slot, stamp uint64, body eval) {
	if s.bytes != 0 {
		m.held -= s.bytes
		*s = slot{}
	}
	mark := m.temporary
	s.value = body(m)
	s.stamp = stamp
	if m.temporary-mark >= worthWeighing {
		s.bytes = m.release(mark, s.value)
		m.held += s.bytes
	}
}
